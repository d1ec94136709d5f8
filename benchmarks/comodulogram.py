"""The comodulogram's speed beside tensorpac's and pactools', and its false findings in noise.

    python benchmarks/comodulogram.py speed FOLDER [--seconds 10] [--surrogates 0 200]
    python benchmarks/comodulogram.py noise [--seeds 200]

FOLDER holds coupling/hippocampus_raw.fif. Both print a Markdown table. All three programs get the
same samples, the same 17 × 74 centres, 18 bins and one thread; the time is the processor's.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np
from pactools import Comodulogram
from scipy import stats
from tensorpac import Pac
from threadpoolctl import threadpool_limits

from regrasp.research.analysis.pac import Settings, pac
from regrasp.research.analysis.pac.bands import Grid
from regrasp.research.analysis.pac.channel import Splitter, comodulogram
from regrasp.signals.chunk import Array

CREDIT = "Rat hippocampus, from Scheffer-Teixeira et al. 2012 and Tort et al. 2010."
NOISE_SFREQ, NOISE_S = 500.0, 20
NOISES = {"white": 0.0, "1/f": 1.0}  # the exponent of the power's fall

# From a signal, its rate, a grid and a number of surrogates, to phases × amplitudes.
Program = Callable[[Array, float, Grid, int], Array]


def ours(signal: Array, sfreq: float, grid: Grid, n_surrogates: int) -> Array:
    split = Splitter(grid, sfreq, [(0, len(signal))], np.ones(len(signal), bool))
    return comodulogram(*split(signal), grid.n_bins, n_surrogates).index


def whole_analysis(signal: Array, sfreq: float, grid: Grid, n_surrogates: int) -> Array:
    """With its checks, tables and figure. It leaves out the filters' ringing at both ends."""
    cells = pac(_as_raw(signal, sfreq), n_surrogates=n_surrogates).tables["cells"]
    return cells["index"].to_numpy().reshape(len(grid.phase_hz), -1)


def tensorpac(signal: Array, sfreq: float, grid: Grid, n_surrogates: int) -> Array:
    edges = 1 + grid.half_width * np.array([-1, 1])
    two_blocks = 2 if n_surrogates else 0
    peer = Pac(
        idpac=(2, two_blocks, 0),
        f_pha=np.outer(grid.phase_hz, edges),
        f_amp=np.outer(grid.amplitude_hz, edges),
        n_bins=grid.n_bins,
        verbose="error",
    )
    found = peer.filterfit(
        sfreq, signal, n_perm=n_surrogates, n_jobs=1, random_state=0, verbose="error"
    )
    return np.asarray(found[..., 0].T)


def pactools(signal: Array, sfreq: float, grid: Grid, n_surrogates: int) -> Array:
    """Its bands cannot widen with their centres, so they keep its default widths."""
    peer = Comodulogram(
        sfreq,
        grid.phase_hz,
        high_fq_range=grid.amplitude_hz,
        method="tort",
        n_surrogates=n_surrogates,
        progress_bar=False,
        random_state=0,
        n_jobs=1,
    )
    return np.asarray(peer.fit(signal).comod_)


PROGRAMS: dict[str, Program] = {
    "regrasp": ours,
    "regrasp-whole": whole_analysis,
    "tensorpac": tensorpac,
    "pactools": pactools,
}


def speed(folder: Path, seconds: float, surrogates: list[int], programs: list[str]) -> None:
    raw = mne.io.read_raw_fif(folder / "coupling" / "hippocampus_raw.fif", verbose="error")
    sfreq = raw.info["sfreq"]
    signal = raw.get_data()[0, : round(seconds * sfreq)]
    grid, _ = Settings().grid(sfreq)
    print("| Program | Signal (s) | Surrogates | Time (s) | Peak (Hz) | Index |")
    print("|---|---|---|---|---|---|")
    for name in programs:  # so that no time includes imports
        PROGRAMS[name](signal, sfreq, grid, 0)
    for n_surrogates in surrogates:
        for name in programs:
            began = time.process_time()
            index = PROGRAMS[name](signal, sfreq, grid, n_surrogates)
            spent = time.process_time() - began
            row, column = np.unravel_index(index.argmax(), index.shape)
            print(
                f"| {name} | {len(signal) / sfreq:g} | {n_surrogates} | {spent:.2f} | "
                f"{grid.phase_hz[row]:g}, {grid.amplitude_hz[column]:g} | {index.max():.4f} |",
                flush=True,
            )
    print(f"\n{CREDIT}")


def noise(n_seeds: int) -> None:
    print("| Simulated noise | Findings at p ≤ 0.05 | 95 % interval |\n|---|---|---|")
    for number, (name, exponent) in enumerate(NOISES.items()):
        signals = (_noise(np.random.default_rng([number, n]), exponent) for n in range(n_seeds))
        found = sum(pac(_as_raw(each, NOISE_SFREQ)).summary["finding"] for each in signals)
        low, high = stats.binomtest(found, n_seeds).proportion_ci()
        print(f"| {name} | {found} of {n_seeds} | {100 * low:.1f}–{100 * high:.1f} % |", flush=True)


def _noise(rng: np.random.Generator, exponent: float) -> Array:
    n_samples = round(NOISE_S * NOISE_SFREQ)
    spectrum = np.fft.rfft(rng.normal(0, 1e-5, 2 * n_samples))
    spectrum[1:] /= np.arange(1, len(spectrum)) ** (exponent / 2)
    return np.fft.irfft(spectrum)[:n_samples]  # half, so that its ends do not meet


def _as_raw(signal: Array, sfreq: float) -> mne.io.BaseRaw:
    return mne.io.RawArray(signal[None], mne.create_info(["LFP"], sfreq, "ecog"), verbose="error")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    timing = commands.add_parser("speed")
    timing.add_argument("folder", type=Path)
    timing.add_argument("--seconds", type=float, default=10)
    timing.add_argument("--surrogates", type=int, nargs="+", default=[0, 200])
    timing.add_argument("--programs", nargs="+", choices=PROGRAMS, default=list(PROGRAMS))
    commands.add_parser("noise").add_argument("--seeds", type=int, default=200)
    given = parser.parse_args()
    with threadpool_limits(1):
        if given.command == "speed":
            speed(given.folder, given.seconds, given.surrogates, given.programs)
        else:
            noise(given.seeds)


if __name__ == "__main__":
    main()
