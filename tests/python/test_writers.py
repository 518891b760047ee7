"""The reader of tables against Python's csv, pandas and NumPy, with seeded random contents."""

import csv
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from kerrtail import Signal

PIECES = ["a", "run", "B7", " ", "  ", ",", ";", "|", "\t", "\n", "\r\n", '"', "'", "#", "/", "%",
          "!", "é", "(", "]", "12", "-", "```"]
NAMES = [("t", "re", "im"), ("time", "real", "imag"), ("u", "h22_re", "h22_im"),
         ("t/M", "Re(psi4)", "Im(psi4)"), ("Time [ms]", "real part", "imaginary part")]
TRIALS = range(150)


def contents(seed):
    """A frame with its columns in any order, and the series in it."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(4, 40)
    T = rng.normal(0, 50) + np.cumsum(rng.uniform(0.01, 3, rows))
    re, im = rng.normal(size=(2, rows)) * 10.0**rng.integers(-20, 6)
    names = NAMES[rng.integers(len(NAMES))]
    columns = dict(zip(names, (T, re, im)))
    for name in ["note", "file name", "a; b"][:rng.integers(4)]:
        columns[name] = ["".join(rng.choice(PIECES, rng.integers(5))) for _ in T]
    for name, values in [("step", 16 * np.arange(rows)), ("abs", abs(re))][:rng.integers(3)]:
        columns[name] = values
    return rng, pd.DataFrame(columns)[rng.permutation(list(columns))], T, re + 1j * im


def expect(T, values, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.filterwarnings("ignore", ".*(despite the #|taken in order)")
        signal = Signal.from_file("file", **options)
    assert np.array_equal(signal.T, T) and np.array_equal(signal.values, values), \
        Path("file").read_text()


def test_what_csv_writes():
    for seed in TRIALS:
        rng, frame, T, values = contents(seed)
        with open("file", "w", newline="") as stream:
            writer = csv.writer(stream, delimiter=rng.choice(list(",;\t|")), quoting=int(
                rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])))
            writer.writerows([frame.columns, *frame.itertuples(index=False)])
        expect(T, values)


def test_what_pandas_writes():
    for seed in TRIALS:
        rng, frame, T, values = contents(seed + len(TRIALS))
        separator = rng.choice(list(",;\t"))
        frame.to_csv("file", sep=separator, index=rng.random() < 0.5,
                     decimal="," if separator != "," and rng.random() < 0.3 else ".",
                     encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        expect(T, values)


def test_what_numpy_writes():
    for seed in TRIALS:
        rng, frame, T, values = contents(seed + 2 * len(TRIALS))
        frame = frame.select_dtypes("number")
        separator = rng.choice([" ", ",", ", ", "\t", ";"])
        style = rng.choice(["{0}:{1}", "[{0}]={1}", "column {0} = {1}\n", "{1}"])
        header = (", " if style == "{1}" else " ").join(
            style.format(*each) for each in enumerate(frame, 1))
        np.savetxt("file", frame, delimiter=separator, header=header, footer="the end",
                   comments=rng.choice(["# ", "#", "% "]))
        expect(T, values)


def test_complex_cells_and_unnamed_columns():
    _, _, T, values = contents(0)
    np.savetxt("file", np.c_[T, values])
    expect(T, values)
    pd.DataFrame({"t": T, "psi": values}).to_csv("file")
    expect(T, values)
    frame = pd.DataFrame(np.c_[T, values.real, values.imag])
    frame.to_csv("file", index=False)
    expect(T, values)
    frame.to_csv("file")
    expect(T, values, columns=[2, 3, 4])
