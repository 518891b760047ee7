#include "command.h"

void print_help(FILE *stream) {
  fputs("Usage: kerrtail SUBCOMMAND [--flag value]...\n"
        "Evolves a scalar field on a Kerr black hole, from the horizon to null infinity.\n\n"
        "Subcommands:\n"
        "  evolve    the modes at given times and radii\n"
        "  tail      late-time decay exponents, each with a verdict\n"
        "  balance   energy and angular momentum, and where they have gone\n"
        "  ringdown  quasinormal frequencies\n"
        "  tables    all exponents of the tables of Racz and Toth (arXiv:1104.4199)\n\n"
        "Flags:\n",
        stream);
  for (int i = 0; i < FLAGS; i++) {
    enum { COLUMN = 25 };
    int length = fprintf(stream, "  --%s %s", FLAG_TABLE[i].name, FLAG_TABLE[i].value);
    fprintf(stream, "%s%*s%s\n", length < COLUMN ? "" : "\n",
            length < COLUMN ? COLUMN - length : COLUMN, "", FLAG_TABLE[i].help);
  }
  fputs("  --help, --version\n\n"
        "Examples:\n"
        "  kerrtail evolve --spin 0.5 --m 0 --lprime 2 --data 2 --times 6,12,24 --at "
        "horizon,0.9,scri\n"
        "  kerrtail tail --spin 0.5 --lprime 2 --data 2 --l 0,2 --at horizon,scri\n"
        "  kerrtail balance --spin 0.5 --m 1 --lprime 4 --data 2 --until 10 --every 1\n"
        "  kerrtail ringdown --spin 0.5 --m 2 --lprime 2 --at scri\n"
        "  kerrtail tables --data 1\n"
        "  kerrtail evolve --method fd --until 50 --every 1 --checkpoint run.ckpt --output "
        "run.csv\n\n"
        "Exit status: 0 done, 1 failed, 2 bad flag or value, 3 written but outside the tolerance,\n"
        "128 + signal stopped with a checkpoint.\n",
        stream);
}
