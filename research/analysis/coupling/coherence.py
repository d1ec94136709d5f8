"""Corticomuscular coherence, and its confidence limit."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import signal

from regrasp.research.analysis.coupling.settings import Settings
from regrasp.research.analysis.coupling.windows import Starts, Windows
from regrasp.signals.chunk import Array

_TOP_HZ = 45.0  # mains is in both signals, and coheres with itself
_RECTIFIED_FROM_HZ = 10.0


def confidence_limit(n_segments: int, alpha: float) -> float:
    """Unrelated signals pass it at one frequency with probability `alpha`."""
    return float(1 - alpha ** (1 / (n_segments - 1)))


def coherence_table(windows: Windows, settings: Settings) -> pd.DataFrame:
    """Magnitude-squared coherence for each class, channel, muscle and frequency."""
    size = round(settings.segment_s * windows.sfreq)
    hz = np.fft.rfftfreq(size, 1 / windows.sfreq)
    top_hz = max(_TOP_HZ, settings.beta_hz[1], settings.mu_hz[1])
    shown = (hz > 0) & (hz <= top_hz) & (hz < windows.sfreq / 2)

    def spectra(data: Array) -> NDArray[np.complex128]:
        """Segments do not overlap, as the limit takes them to be independent."""
        whole = data[:, windows.lead : windows.lead + windows.length // size * size]
        segments = signal.detrend(whole.reshape(-1, size)) * signal.get_window("hann", size)
        found = np.fft.rfft(segments)[:, shown]
        return np.asarray(found / np.linalg.norm(found, axis=0))

    frames = []
    for label, starts in windows.starts.items():
        muscles = {name: spectra(_emg(windows, name, starts, settings)) for name in windows.muscles}
        for channel in windows.channels:
            brain = spectra(windows.cut(channel, starts))
            frames += [
                pd.DataFrame(
                    {"class": label, "channel": channel, "muscle": name, "hz": hz[shown]}
                    | {
                        "coherence": np.abs((brain * muscle.conj()).sum(axis=0)) ** 2,
                        "limit": confidence_limit(len(brain), settings.alpha),
                        "n_segments": len(brain),
                    }
                )
                for name, muscle in muscles.items()
            ]
    return pd.concat(frames, ignore_index=True)


def in_bands(coherence: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The rows within mu or beta, with `band`, and with `p` corrected over them (Bonferroni)."""
    rows = pd.concat(
        [
            coherence[coherence["hz"].between(*hz)].assign(band=band)
            for band, hz in settings.bands.items()
        ],
        ignore_index=True,
    )
    alone = (1 - rows["coherence"]).clip(lower=0) ** (rows["n_segments"] - 1)
    return rows.assign(p=(alone * len(rows)).clip(upper=1))


def _emg(windows: Windows, name: str, starts: Starts, settings: Settings) -> Array:
    data = windows.cut(name, starts)
    if not settings.rectify:
        return data
    # With an offset left in, the signal never changes sign, and rectifying does nothing.
    high_pass = signal.butter(4, _RECTIFIED_FROM_HZ, "highpass", fs=windows.sfreq, output="sos")
    rectified: Array = np.abs(signal.sosfiltfilt(high_pass, data))
    return rectified
