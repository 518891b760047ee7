"""Quasinormal frequencies of any spin weight s on Kerr by Leaver's continued fraction, with M = 1.

It shares nothing with the library. The recurrence is that of Leaver, Proc. R. Soc. A 402, 285
(1985), whose units have 2M = 1. A frequency with Re omega < 0 is the mirror of one of -m.
"""

import cmath
import functools
import math

import numpy as np

HARMONICS = 12  # Of the same parity, above the one that is wanted.
SPIN_STEPS = 24


@functools.lru_cache(maxsize=None)
def cosines(l, m, s):
    """The l that are coupled to this one, and the matrices of cos(theta) and its square."""
    every = np.arange(max(abs(m), abs(s)), l + 2 * HARMONICS + 2)
    above = every[1:]
    off = np.sqrt((above**2 - m**2) * (above**2 - s**2) / (4 * above**2 - 1)) / above
    cosine = (np.diag(off, 1) + np.diag(off, -1)
              - np.diag(m * s / np.maximum(every * (every + 1), 1)))
    own = slice(0, -1) if s else slice((l - m) % 2, -1, 2)
    return every[own], cosine[own, own], (cosine @ cosine)[own, own]


def separation_constant(a, l, m, omega, s):
    ls, cosine, square = cosines(l, m, s)
    c = a * omega
    values = np.linalg.eigvals(np.diag((ls - s) * (ls + s + 1.0)) - c * c * square
                               + 2 * c * s * cosine)
    return values[np.argsort(values.real)[list(ls).index(l)]]


def mismatch(a, l, m, omega, inversions, s):
    constant = separation_constant(a, l, m, omega, s)
    a, w = a / 2, 2 * omega
    b = math.sqrt(1 - 4 * a * a)
    q = (w / 2 - a * m) / b
    c0, c1, c2 = 1 - 1j * w - 2j * q, -4 + 2j * w * (2 + b) + 4j * q, 3 - 3j * w - 2j * q
    c3 = w * w * (4 + 2 * b - a * a) - 2 * a * m * w - 1 + (2 + b) * 1j * w - constant
    c3 += (4 * w + 2j) * q
    c4 = 1 - 2 * w * w - 3j * w - (4 * w + 2j) * q
    c0, c2, c3, c4 = c0 - s, c2 + s, c3 - s, c4 + s * (1 - 2j * w)
    # The terms fall as exp(-u sqrt(n)), slowly near the imaginary axis and near a = M.
    u = cmath.sqrt(-2j * w * b)
    n = np.arange(int(min((9 / u.real + 8)**2, 2e5)) + inversions + 1.0)
    beta = (-2 * n * n + (c1 + 2) * n + c3).tolist()
    products = ((n * n + (c0 + 1) * n + c0) * ((n + 1)**2 + (c2 - 3) * (n + 1) + c4 - c2 + 2))
    products = products.tolist()
    above = below = 0
    for k in range(len(n) - 1, inversions, -1):
        above = products[k - 1] / (beta[k] - above)
    for k in range(inversions):
        below = products[k] / (beta[k] - below)
    return beta[inversions] - above - below


def root(a, l, m, guess, inversions, reach=math.inf, s=0):
    """The root that the secant method finds within `reach` of the guess, or None."""
    old, new = guess, guess + 1e-7 * abs(guess.imag)
    at_old = mismatch(a, l, m, old, inversions, s)
    for _ in range(40):
        at_new = mismatch(a, l, m, new, inversions, s)
        if at_new == at_old:
            return None
        old, at_old, new = new, at_new, new - at_new * (new - old) / (at_new - at_old)
        if abs(new - guess) > reach:
            return None
        if abs(new - old) < 1e-12 * abs(new):
            return complex(new)
    return None


@functools.lru_cache(maxsize=None)
def frequency(a, l, m, n, s=0):
    """The overtone n with Re omega > 0, followed from a = 0 in even steps of arcsin a."""
    eikonal = (l + 0.5) / 27**0.5 - 0.065 * s * s / (l + 0.5)
    path = [root(0, l, m, eikonal + 0.01 - 0.1j, 0, s=s)]
    for k in range(1, n + 1):
        path = [root(0, l, m, path[0] - 0.025 - 0.22j, k, s=s)]
    angles = np.linspace(0, math.asin(a), SPIN_STEPS + 1)
    # The prograde modes cluster toward a = M, and need shorter steps there.
    angles = np.interp(np.sin(angles / (angles[-1] or 1) * math.pi / 2), [0, 1], angles[[0, -1]])
    for i in range(1, SPIN_STEPS + 1 if a else 0):
        known = slice(max(i - 3, 0), i)
        guess = np.polyval(np.polyfit(angles[known] - angles[i], path[known], min(i - 1, 2)), 0)
        path.append(root(math.sin(angles[i]), l, m, complex(guess), n, s=s))
    return path[-1]


def nearest(a, ls, m, omega, reach, s=0):
    """The nearest frequency of any of the modes `ls` within `reach` of omega, or None."""
    overtone = int(-omega.imag / 0.2)
    for inversions in (overtone, overtone + 1, 0, 2 * overtone + 3):
        roots = [root(a, l, m, omega, inversions, 3 * reach + 1e-9, s) for l in ls]
        roots = [each for each in roots if each is not None]
        if roots:
            return min(roots, key=lambda each: abs(each - omega))
    return None
