"""Points, stars, the difficulty, and a patient's progress from day to day."""
