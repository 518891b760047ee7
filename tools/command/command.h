/* The parts of the kerrtail command. It uses the library's public headers only. */
#ifndef KERRTAIL_COMMAND_H
#define KERRTAIL_COMMAND_H

#include <kerrtail/kerrtail.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

enum { EXIT_USAGE = 2, EXIT_INACCURATE = 3, EXIT_SIGNAL = 128 };

typedef enum {
  EVOLVE,
  TAIL,
  BALANCE,
  RINGDOWN,
  TABLES,
  CONSTANTS,
  FLUX,
  SCATTER,
  QNM,
  SUBCOMMANDS
} subcommand;

/* Those before FLAG_THREADS say what to compute, and a checkpoint remembers them. */
typedef enum {
  FLAG_MASS,
  FLAG_SPIN,
  FLAG_M,
  FLAG_SPIN_WEIGHT,
  FLAG_LPRIME,
  FLAG_DATA,
  FLAG_DATA_FILE,
  FLAG_CENTRE,
  FLAG_WIDTH,
  FLAG_DIRECTION,
  FLAG_FREQUENCY,
  FLAG_AMPLITUDE,
  FLAG_SLICE,
  FLAG_T0,
  FLAG_ORBIT,
  FLAG_GEODESIC,
  FLAG_TRAJECTORY,
  FLAG_SWITCH_ON,
  FLAG_TIMES,
  FLAG_UNTIL,
  FLAG_EVERY,
  FLAG_FROM,
  FLAG_OMEGA,
  FLAG_AT,
  FLAG_L,
  FLAG_N,
  FLAG_ONLY_L,
  FLAG_DERIVATIVE,
  FLAG_STRAIN,
  FLAG_SERIES,
  FLAG_CHECK,
  FLAG_COLUMNS,
  FLAG_ORIGIN,
  FLAG_QNM,
  FLAG_REMNANT,
  FLAG_SCAN,
  FLAG_OF,
  FLAG_METHOD,
  FLAG_PRECISION,
  FLAG_TOLERANCE,
  FLAG_FLOOR,
  FLAG_CELLS,
  FLAG_MODES,
  FLAG_NODES,
  FLAG_STEP,
  FLAG_STAGES,
  FLAG_PER_OCTAVE,
  FLAG_DISSIPATION,
  FLAG_SLICES,
  FLAG_THREADS,
  FLAG_ISA,
  FLAG_ESTIMATE,
  FLAG_OUTPUT,
  FLAG_CHECKPOINT,
  FLAG_CHECKPOINT_EVERY,
  FLAG_RESUME,
  FLAGS
} flag;

typedef struct {
  const char *name, *value, *help; /* A flag that takes no value has "" for that. */
  unsigned used_by;                /* A bit for each subcommand. */
} flag_info;

extern const flag_info FLAG_TABLE[FLAGS];
extern const char *const SUBCOMMAND_NAMES[SUBCOMMANDS];

static inline bool uses_flag(subcommand what, flag which) {
  return FLAG_TABLE[which].used_by >> what & 1;
}

/* The command line, as text. NULL is a flag that was not given. */
typedef struct {
  subcommand what;
  const char *text[FLAGS];
} arguments;

/* The command line, understood. */
typedef struct {
  const arguments *given;
  kt_run *run; /* NULL for a series, and for qnm. */
  kt_background *background;
  double *times, *radii, *omega;
  char **labels; /* Of the radii, as they were typed. */
  int *l, *mode_labels;
  size_t time_count, radius_count, omega_count, l_count, mode_count;
  double from, until;
  int type, spin_weight;
  bool fluxes, several_m;
  bool on_worldline; /* Then times may be negative. */
} job;

/* messages.c: each of these prints and exits. */
_Noreturn void fail(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));
_Noreturn void fail_library(kt_status status);
void check(kt_status status);
/* In the library's latest error. */
bool is_at_fault(const char *parameter);
/* The flag for a parameter of the library, or NULL. */
const char *flag_for(const char *parameter);
/* Blames any failure but that of memory on the value of a flag. */
void check_value(flag which, kt_status status);
/* Shows what the reader has to say about the file of a flag, if anything. */
void show_notice(flag which, const char *notice);
/* Refuses each of the flags from `first` to `last` that was given beside `which`. */
void exclude(const arguments *given, flag which, flag first, flag last);
/* Zeroed memory that lasts until the command exits. */
void *allocate(size_t count, size_t size);

/* arguments.c */
void parse_arguments(int count, char **words, arguments *given);
char *arguments_to_note(const arguments *given);
void arguments_from_note(const char *note, arguments *given);

/* help.c: about one subcommand, or about all with SUBCOMMANDS. */
void print_help(FILE *stream, subcommand about);

/* spelling.c: " (did you mean ...?)" with the first of the nearest names, or "" if none is near. */
const char *suggestion(const char *typed, const char *prefix, const char *const *names, int count);

/* values.c: `text` is the value of the flag, or an item of its list. */
double parse_real(flag which, const char *text);
double parse_positive(flag which, const char *text);
/* R, of "horizon", "scri", "r=NUMBER", "rstar=NUMBER" or R itself. */
double parse_place(flag which, const char *text, const kt_background *background);
/* False unless the text is "rstar=NUMBER". */
bool parse_rstar(flag which, const char *text, double *rstar);
/* r of any place. */
double parse_r(flag which, const char *text, const kt_background *background);
int parse_integer(flag which, const char *text, int low, int high);
int parse_choice(flag which, const char *text, const char *const *choices, int count);
/* A list, each of whose items is a whole number or FROM..TO. */
int *parse_integers(flag which, const char *text, int low, int high, size_t *count);
/* A list, each of whose items is a number or FROM:TO:COUNT. */
double *parse_ranges(flag which, const char *text, size_t most, size_t *count);
char **split_list(flag which, const char *text, size_t *count);

/* The value of a flag, or `fallback` if it was not given. */
double real_or(const arguments *given, flag which, double fallback);
double positive_or(const arguments *given, flag which, double fallback);
int integer_or(const arguments *given, flag which, int low, int high, int fallback);

/* Counted from 1, as the library's enumerations are; 0 if the flag was not given. */
#define CHOICE(given, which, ...)                                                                  \
  ((given)->text[which]                                                                            \
       ? 1 + parse_choice(which, (given)->text[which], (const char *[]){__VA_ARGS__},              \
                          sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))                  \
       : 0)

/* worldline.c: the flag that gives the run a source, or FLAGS. */
flag source_flag(const arguments *given);
void set_source(const arguments *given, job *work);

/* case.c: makes the run, and gives it its data. */
void set_case(const arguments *given, job *work);

/* job.c */
void prepare_job(arguments *given, job *work);
kt_status run_job(const job *work, kt_result **result);

/* series.c: fits the file of --series, with no run. */
kt_status fit_series(const job *work, kt_result **result);

/* qnm.c */
/* Reads --qnm, and refuses what does not go with it or with --remnant. */
void set_spectroscopy(const arguments *given, job *work);
kt_status list_modes(const job *work, kt_result **result);

/* progress.c: a signal that was caught stops the run. */
void watch_run(kt_run *run);
/* Clears the progress line. */
void clear_line(void);
void end_watch(void);

/* forecast.c: says so before a run that will take long. */
void warn_if_long(const job *work);
/* The row of --estimate, in a sentence. */
void write_estimate(FILE *stream, const job *work, const kt_result *result);

/* signals.c */
extern volatile sig_atomic_t caught_signal;
void put_off_signals(void);
/* Ends that, and dies of the signal that was caught, if any. */
void pass_on_signals(void);

/* streams.c: closing one leaves its descriptor open. It takes no more once *stop is set. */
FILE *open_stream(int descriptor, const volatile sig_atomic_t *stop);
/* Standard error. */
FILE *messages(void);

/* output.c */
void check_output(const char *path);
void write_output(const job *work, const kt_result *result);

/* labels.c */
enum { CELL_SIZE = 256 };
/* With all its digits, or a radius as it was typed. */
void format_cell(const job *work, const kt_result *result, size_t row, const char *column,
                 char cell[CELL_SIZE]);
/* "l = 2, R = scri: " for a row of the part "fits"; nothing for a series. */
void write_fit_label(FILE *stream, const job *work, const kt_result *fits, size_t row);
/* Says why, on a line for each l and radius at which a ringdown has no rows. */
void warn_of_empty_fits(const job *work, const kt_result *result);

/* digits.c */
void format_for_reading(const job *work, const kt_result *result, size_t row, const char *column,
                        char cell[CELL_SIZE]);

/* terminal.c */
void write_aligned(FILE *stream, const job *work, const kt_result *result);

/* layout.c */
void write_paper_tables(FILE *stream, const kt_result *result);

#endif
