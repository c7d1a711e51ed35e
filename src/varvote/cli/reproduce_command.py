"""Repeat the experiments of Faliszewski, Slinko and Talmon (arXiv 1711.06641), and
flag each result that is further from theirs than sampling explains."""

import argparse

from varvote.cli.common import DONE, add_format, add_workers, print_json, say, whole
from varvote.core.files import ensure_folder, write_atomically
from varvote.experiments import paper
from varvote.experiments.api import MOST_SAMPLES, MOST_SEED
from varvote.experiments.reproduction import PARTS, reproduce
from varvote.experiments.values import read_whole
from varvote.reporting.studies.reproduction import reproduction_files, reproduction_json, reproduction_text
from varvote.workers.pool import open_pool
from varvote.workers.progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only", action="append", choices=PARTS, help="repeats; claims includes p-sweep; default: all"
    )
    parser.add_argument("--out", metavar="DIR", help="also write the tables and the figures there")
    parser.add_argument(
        "--samples",
        type=whole(1),
        default=paper.SAMPLES,
        metavar="K",
        help=f"elections for each figure; default: the paper's {paper.SAMPLES}",
    )
    parser.add_argument("--seed", type=whole(0), default=0, help="default: 0")
    add_workers(parser)
    add_format(parser)


def run(args: argparse.Namespace) -> int:
    samples = read_whole("--samples", args.samples, 1, MOST_SAMPLES)
    seed = read_whole("--seed", args.seed, 0, MOST_SEED)
    folder = None if args.out is None else ensure_folder(args.out)
    with open_pool([], args.workers, args.scheduler) as pool, progress_bar() as progress:
        found = reproduce(args.only or PARTS, samples, seed, pool, progress)
    if args.format == "json":
        print_json(reproduction_json(found))
    else:
        print(reproduction_text(found))
    if folder is not None:
        from varvote.reporting.studies.reproduction_figures import reproduction_figures

        files: dict[str, str | bytes] = {**reproduction_files(found), **reproduction_figures(found)}
        for name, content in files.items():
            write_atomically(folder / name, content)
        say(f"Wrote {len(files)} files to {args.out}")
    elif found.q_sweep or found.p_sweep:
        say("Add --out DIR for the figures and the whole sweeps.")
    return DONE
