"""python -m benchmarks.endurance [PART...]"""

from benchmarks.endurance.command import main

if __name__ == "__main__":
    main()
