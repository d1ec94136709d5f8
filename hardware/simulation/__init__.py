"""A simulated patient: raw EEG and EMG from a model of a head and two arms."""
