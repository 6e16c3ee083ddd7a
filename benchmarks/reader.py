"""Time and peak memory of reading one region from a made-up 200 MB national file.

The file has the columns of the Ministry of Health's panel: the nation, 27 states and 5,562 towns,
with one row for each place and day.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from episim.reading import read_counts

SIZE = 200_000_000
STATES, TOWNS_IN_STATE = 27, 206
HEADER = (
    "regiao;estado;municipio;coduf;codmun;codRegiaoSaude;nomeRegiaoSaude;data;semanaEpi;"
    "populacaoTCU2019;casosAcumulado;casosNovos;obitosAcumulado;obitosNovos;"
    "Recuperadosnovos;emAcompanhamentoNovos;interior/metropolitana\n"
)


def write_national_file(path: Path, size: int = SIZE) -> int:
    """Write whole days until the file has `size` bytes. Return the last total of "Estado 7"."""
    rng = np.random.default_rng(0)
    places = ["Brasil;;;76;;;"] + [f"Norte;Estado {s};;{s};;;" for s in range(STATES)]
    places += [
        f"Norte;Estado {s};São Exemplo {s}-{t};{s};{110000 + 1000 * s + t};{11000 + s};SAUDE {s}"
        for s in range(STATES)
        for t in range(TOWNS_IN_STATE)
    ]
    totals, day = np.zeros(len(places), int), date(2020, 2, 25)
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADER)
        while file.tell() < size:
            towns = rng.poisson(20, (STATES, TOWNS_IN_STATE))
            new = np.concatenate([[towns.sum()], towns.sum(axis=1), towns.ravel()])
            totals += new
            when = f"{day};{day.isocalendar().week}"
            file.writelines(
                f"{place};{when};50000;{total};{n};{total // 50};0;;;0\n"
                for place, total, n in zip(places, totals.tolist(), new.tolist(), strict=True)
            )
            day += timedelta(1)
    return int(totals[1 + 7])


def measure(path: Path) -> tuple[int, float, float, float]:
    """Read one state. Return its last total, the seconds passed, CPU seconds and peak MB."""
    clock, cpu = time.perf_counter(), time.process_time()
    counts = read_counts(path, region="Estado 7")
    clock, cpu = time.perf_counter() - clock, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    return int(counts["confirmed"].iloc[-1]), clock, cpu, megabytes


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "national.csv"
        written = write_national_file(path)
        with multiprocessing.get_context("spawn").Pool(1) as fresh:  # so the peak is the reader's
            read, clock, cpu, megabytes = fresh.apply(measure, (path,))
        if read != written:
            raise SystemExit(f"The reader gave {read:,}, but {written:,} was written.")
        print(
            f"One state from a {path.stat().st_size / 1e6:.0f} MB national file: {clock:.1f} s "
            f"({cpu:.1f} s of CPU), peak memory {megabytes:.0f} MB"
        )


if __name__ == "__main__":
    main()
