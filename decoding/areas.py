"""Areas of the scalp, as patterns that match their electrodes' canonical names in full."""

SENSORIMOTOR = r"(fc|fcc|c|ccp|cp)[1-6z]h?"
NEAR_EYES = r"(fp|af|aff)(\d+|z)h?|f(7|8|9|10)"
OVER_JAW = r"(ft|t|tp)(7|8|9|10)h?"
VISUAL = r"(po|poo|o|oi|i)(\d+|z)h?"
