#include "command.h"

enum { MOST_EXAMPLES = 4, FLAG_WIDTH_IN_HELP = 25 };

static const struct {
  const char *summary, *description, *examples[MOST_EXAMPLES];
} TOPICS[SUBCOMMANDS] = {
    [EVOLVE] = {"the modes at given times and radii",
                "Writes the modes of the field at given times and radii, verified to a tolerance.\n"
                "It needs --times, or --until.",
                {"--data gaussian --centre r=10 --width 2 --times 20 --at r=20",
                 "--spin 0.9 --m 2 --until 200 --every 1 --at scri --only-l 2",
                 "--spin-weight -2 --m 2 --orbit p=9,e=0.3 --times 30 --strain",
                 "--cells 256 --until 50 --checkpoint run.ckpt --output run.csv"}},
    [TAIL] = {"late-time decay exponents, each with a verdict",
              "Measures late-time decay exponents. Trust those whose status is \"settled\"; the\n"
              "others say what is missing.",
              {"--spin 0.5 --lprime 2 --data 2 --l 0,2 --at horizon,scri",
               "--spin 0.9 --m 1 --of flux", "--spin-weight -2 --spin 0.9 --m 2"}},
    [BALANCE] = {"energy and angular momentum, and where they have gone",
                 "Balances the energy and angular momentum: what is outside the hole, and what\n"
                 "has left through the horizon and scri. It needs --times, or --until. With spin\n"
                 "weight -1 or -2 it gives what is radiated through scri.",
                 {"--spin 0.5 --m 1 --lprime 2 --data 2 --until 10 --every 1",
                  "--spin 0.99 --m 1 --times 20 --tolerance 1e-6"}},
    [RINGDOWN] = {"the quasinormal modes in a signal",
                  "Fits quasinormal frequencies, and says how much of the signal they leave\n"
                  "unexplained. Terms are named if the hole is known: for --series, give --mass,\n"
                  "--spin, --spin-weight and --m.",
                  {"--spin 0.5 --m 2 --lprime 2 --at scri",
                   "--spin 0.9 --m 2 --at r=20 --from 50 --until 150",
                   "--spin 0 --m 2 --at scri --qnm 2:0..1,2:0..1:mirror"}},
    [TABLES] = {"all exponents of the tables of Racz and Toth (arXiv:1104.4199)",
                "Measures the exponents of the tables of Racz and Toth (arXiv:1104.4199), for any\n"
                "spin and m.",
                {"--data 1", "--spin 0.9 --data 4 --until 1e4 --output table.csv"}},
    [CONSTANTS] = {"the Newman-Penrose and Aretakis constants",
                   "Gives the Newman-Penrose constant, and for |a| = M and m = 0 the Aretakis\n"
                   "constant, at T = 0 or at given times.",
                   {"--spin 1 --data gaussian --centre r=2 --width 1",
                    "--data 6 --times 0,5 --tolerance 1e-6"}},
    [FLUX] = {"what a mass or a charge on a bound orbit radiates",
              "Measures the mean dE/dt and dJ/dt of a unit charge, or with spin weight -2 a\n"
              "unit mass, at scri and into the horizon, summed over l. Units are Gaussian.",
              {"--spin 0 --orbit r=10 --m 1 --tolerance 1e-4",
               "--spin-weight -2 --spin 0.9 --orbit r=6 --m all",
               "--spin-weight -2 --spin 0.9 --orbit p=6,e=0.5 --m 2"}},
    [SCATTER] = {"superradiant amplification and greybody factors",
                 "Gives E_out/E_in - 1 of a wave in a spheroidal mode, and its negative, the\n"
                 "greybody factor, each verified to a relative tolerance.",
                 {"--spin 0.99 --m 1 --l 1,2 --omega 0.1:0.5:5",
                  "--spin-weight -2 --spin 0.9 --m 2 --omega 0.5"}},
    [QNM] = {"quasinormal modes, computed directly",
             "Computes quasinormal frequencies and separation constants, to 1e-11. The mode\n"
             "listed has Re omega > 0, and its mirror is -conj(omega) of -m.",
             {"--spin-weight -2 --spin 0.69 --l 2 --m 2 --n 0",
              "--spin-weight -2 --spin 0.9 --l 2,3 --m all --n 0..7",
              "--spin 0:0.999:100 --l 1 --m 1 --output mode.csv"}}};

/* Each runs from its first flag to the next group's. */
static const struct {
  flag first;
  const char *title;
} GROUPS[] = {{FLAG_MASS, "The black hole, the data and the source"},
              {FLAG_TIMES, "What to measure"},
              {FLAG_METHOD, "Accuracy and resolution"},
              {FLAG_THREADS, "The machine"},
              {FLAG_OUTPUT, "Files"}};

/* Where a flag means something else to a subcommand. Without a text it is left out. */
static const struct {
  subcommand about;
  flag which;
  const char *text;
} VARIANTS[] = {{TABLES, FLAG_DATA, "the paper's data type (default: all)"},
                {TAIL, FLAG_TIMES, NULL},
                {RINGDOWN, FLAG_TIMES, NULL},
                {TABLES, FLAG_TIMES, NULL},
                {TAIL, FLAG_UNTIL, "length of the run (default: until it settles)"},
                {TABLES, FLAG_UNTIL, "length of the runs (default: until they settle)"},
                {RINGDOWN, FLAG_UNTIL, "end of the window (default: chosen)"},
                {TAIL, FLAG_L, "modes to fit (default: the lowest that is excited)"},
                {RINGDOWN, FLAG_L, "modes to fit (default: that of the data)"},
                {CONSTANTS, FLAG_L, "modes (default: the lowest that is excited)"},
                {CONSTANTS, FLAG_TOLERANCE, "elements: relative error (default 1e-12)"},
                {FLUX, FLAG_TOLERANCE, "relative error of each flux (default 1e-8)"},
                {SCATTER, FLAG_L, "spheroidal modes (default: the lowest)"},
                {SCATTER, FLAG_TOLERANCE, "relative error (default 1e-10)"},
                {SCATTER, FLAG_FLOOR, "absolute error that is always accepted"},
                {QNM, FLAG_SPIN, "spins, as a list or FROM:TO:COUNT (default M/2)"},
                {QNM, FLAG_M, "azimuthal numbers, as a list, FROM..TO or all (0)"},
                {QNM, FLAG_L, "modes, as a list or FROM..TO (default: the lowest)"},
                {SCATTER, FLAG_METHOD, NULL},
                {SCATTER, FLAG_CELLS, NULL},
                {FLUX, FLAG_SPIN_WEIGHT, "0 for a charge (the default), or -2 for a mass"},
                {CONSTANTS, FLAG_SPIN_WEIGHT, NULL},
                {FLUX, FLAG_METHOD, NULL},
                {FLUX, FLAG_CELLS, NULL},
                {FLUX, FLAG_DISSIPATION, NULL},
                {FLUX, FLAG_M, "azimuthal number, a list, or all with their totals"},
                {EVOLVE, FLAG_M, "azimuthal number (default 0); a point: a list, or all"},
                {EVOLVE, FLAG_FROM, "on a worldline, the first time of --every (default 0)"},
                {BALANCE, FLAG_FROM, "on a worldline, the first time of --every (default 0)"},
                {RINGDOWN, FLAG_FROM, "start of the window (default: chosen)"},
                {EVOLVE, FLAG_TOLERANCE, "relative error (default 1e-8; a plunge: 1e-6)"},
                {BALANCE, FLAG_TOLERANCE, "elements: relative error (default 1e-12)"},
                {RINGDOWN, FLAG_TOLERANCE, "elements: relative error (default 1e-10)"}};

static const char *help_for(flag which, subcommand about) {
  for (size_t i = 0; i < LENGTH(VARIANTS); i++)
    if (VARIANTS[i].about == about && VARIANTS[i].which == which)
      return VARIANTS[i].text;
  return about == SUBCOMMANDS || uses_flag(about, which) ? FLAG_TABLE[which].help : NULL;
}

static void print_flags(FILE *stream, subcommand about) {
  size_t group = 0;
  const char *title = NULL;
  for (flag which = 0; which < FLAGS; which++) {
    if (group < LENGTH(GROUPS) && GROUPS[group].first == which)
      title = GROUPS[group++].title;
    const char *text = help_for(which, about);
    if (!text)
      continue;
    if (title)
      fprintf(stream, "\n%s:\n", title);
    title = NULL;
    int length = fprintf(stream, "  --%s %s", FLAG_TABLE[which].name, FLAG_TABLE[which].value);
    bool fits = length < FLAG_WIDTH_IN_HELP;
    fprintf(stream, "%s%*s%s\n", fits ? "" : "\n", FLAG_WIDTH_IN_HELP - (fits ? length : 0), "",
            text);
  }
}

static void print_examples(FILE *stream, subcommand about) {
  fputs("\nExamples:\n", stream);
  for (subcommand what = 0; what < SUBCOMMANDS; what++) {
    int count = about == what ? MOST_EXAMPLES : about == SUBCOMMANDS;
    for (int i = 0; i < count && TOPICS[what].examples[i]; i++)
      fprintf(stream, "  kerrtail %s %s\n", SUBCOMMAND_NAMES[what], TOPICS[what].examples[i]);
  }
}

void print_help(FILE *stream, subcommand about) {
  if (about < SUBCOMMANDS) {
    fprintf(stream, "Usage: kerrtail %s [--flag value]...\n%s\n", SUBCOMMAND_NAMES[about],
            TOPICS[about].description);
  } else {
    fputs("Usage: kerrtail SUBCOMMAND [--flag value]...\n"
          "       kerrtail SUBCOMMAND --help\n"
          "       kerrtail --version\n"
          "Evolves scalar, electromagnetic and gravitational waves on a Kerr black hole,\n"
          "from the horizon to null infinity.\n\n"
          "Subcommands:\n",
          stream);
    for (subcommand what = 0; what < SUBCOMMANDS; what++)
      fprintf(stream, "  %-9s  %s\n", SUBCOMMAND_NAMES[what], TOPICS[what].summary);
  }
  print_flags(stream, about);
  fputs("\nTo draw a file of --output: python -m kerrtail plot FILE\n", stream);
  print_examples(stream, about);
  fputs("\nExit status: 0 done, 1 failed, 2 bad flag or value, 3 written but outside the\n"
        "tolerance, 128 + signal stopped.\n",
        stream);
}
