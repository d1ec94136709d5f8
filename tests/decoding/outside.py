"""A package of outside decoders, installed as pip would leave it."""

import os
import sys
from contextlib import contextmanager

import pytest

MODULE = """\
import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from regrasp.decoding.base import Decoder
from regrasp.decoding.csp_lda import CspLda

calls = []


class Full(CspLda):
    pass


class Unfinished(Decoder):
    def __init__(self, sfreq, ch_names):
        self.sfreq, self.ch_names = sfreq, ch_names


class Plain(ClassifierMixin, BaseEstimator):
    def __init__(self, sfreq, ch_names, alpha=1.0, picks=None):
        self.sfreq, self.ch_names, self.alpha, self.picks = sfreq, ch_names, alpha, picks

    def fit(self, X, y):
        self.model_ = log_variance(self.alpha).fit(X, y)
        return self

    def predict(self, X):
        return self.model_.predict(X)


def log_variance(alpha=1.0):
    if alpha < 0:
        raise ValueError("alpha is negative")
    features = FunctionTransformer(lambda X: np.log(X.var(axis=2)))
    return make_pipeline(features, RidgeClassifier(alpha))


def nothing():
    return None


class Spy(CspLda):
    "Notes what it is given. A trial is known by its first sample."

    knows_rest = adapts = True

    def fit(self, X, y, groups=None):
        calls.append(("fit", list(X[:, 0, 0]), list(y), list(groups)))
        moved = np.asarray(y) != "rest"
        return super().fit(X[moved], np.asarray(y)[moved])

    def begin_day(self):
        calls.append(("day",))

    def predict_proba(self, X):
        calls.append(("predict", *X[:, 0, 0]))
        return super().predict_proba(X)

    def partial_fit(self, X, y=None):
        calls.append(("learn", *X[:, 0, 0], *([] if y is None else y)))
        return self
"""
ENTRY_POINTS = """\
[regrasp.decoders]
full = lab_decoders:Full
unfinished = lab_decoders:Unfinished
plain = lab_decoders:Plain
factory = lab_decoders:log_variance
nothing = lab_decoders:nothing
spy = lab_decoders:Spy
broken = lab_broken:Decoder
quitter = lab_quitter:Decoder
csp-lda = lab_broken:Decoder
"""


def install(folder, name, entry_points):
    info = folder / f"{name}-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(entry_points)


@contextmanager
def package(folder, name, entry_points, module):
    """Installed for this process, and for the commands that it starts."""
    install(folder, name, entry_points)
    (folder / f"{name}.py").write_text(module)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield folder
    sys.modules.pop(name, None)


def installed(folder):
    (folder / "lab_broken.py").write_text("import a_library_that_is_absent\n")
    (folder / "lab_quitter.py").write_text("raise SystemExit('no licence')\n")
    return package(folder, "lab_decoders", ENTRY_POINTS, MODULE)
