/* Decay exponents over a grid of spins, m and data types, spread across MPI ranks.
 *
 *   mpirun -n 4 mpi_sweep DIRECTORY 0.2,0.5,0.9 0,1 1,2 [UNTIL]
 *
 * Each case has a file of its own, which appears only when it is whole. A restarted sweep skips
 * those that are there, and shares out the rest anew. */
#include <errno.h>
#include <kerrtail/kerrtail.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_VALUES = 256, PATH_SIZE = 4096 };

typedef struct {
  int count;
  double values[MOST_VALUES];
} list;

typedef struct {
  double spin, until;
  int m, type;
  char path[PATH_SIZE];
} sweep_case;

static int parse_list(const char *text, int whole, list *out) {
  for (out->count = 0; out->count < MOST_VALUES;) {
    char *end;
    out->values[out->count++] = whole ? (double)(short)strtol(text, &end, 10) : strtod(text, &end);
    if (end == text || *end != ',')
      return end != text && *end == '\0';
    text = end + 1;
  }
  return 0;
}

static sweep_case case_at(const char *directory, const list axes[4], int index) {
  sweep_case it = {.spin = axes[0].values[index % axes[0].count],
                   .until = axes[3].values[0],
                   .m = (int)axes[1].values[index / axes[0].count % axes[1].count],
                   .type = (int)axes[2].values[index / axes[0].count / axes[1].count]};
  snprintf(it.path, sizeof it.path, "%s/a%.15g_m%d_type%d_until%.15g.csv", directory, it.spin, it.m,
           it.type, it.until);
  return it;
}

static int write_case(const sweep_case *it, const kt_result *tail) {
  char temporary[PATH_SIZE + 8];
  snprintf(temporary, sizeof temporary, "%s.tmp", it->path);
  FILE *file = fopen(temporary, "w");
  if (!file)
    return 0;
  fputs("spin,m,type,l,R,exponent,uncertainty,status\n", file);
  for (size_t row = 0; row < kt_result_rows(tail); row++)
    fprintf(file, "%.15g,%d,%d,%g,%s,%.17g,%.17g,%s\n", it->spin, it->m, it->type,
            kt_result_value(tail, row, "l"), row ? "scri" : "horizon",
            kt_result_value(tail, row, "exponent"), kt_result_value(tail, row, "uncertainty"),
            kt_result_text(tail, row, "status"));
  int whole = fflush(file) == 0 && fsync(fileno(file)) == 0;
  return fclose(file) == 0 && whole && rename(temporary, it->path) == 0;
}

static int compute(const sweep_case *it, int rank) {
  kt_run *run;
  kt_result *tail = NULL;
  int failed =
      kt_run_create(1, it->spin, it->m, &run) || kt_run_set_paper_data(run, it->type, abs(it->m)) ||
      kt_run_tail(run, it->until, NULL, 0, (double[]){kt_run_horizon(run), KT_SCRI}, 2, &tail);
  if (failed)
    fprintf(stderr, "%s: %s\n", it->path, kt_error_message());
  else if ((failed = !write_case(it, tail)))
    perror(it->path);
  else
    printf("rank %d wrote %s\n", rank, it->path);
  kt_result_free(tail);
  kt_run_free(run);
  return failed;
}

static int sweep(const char *directory, const list axes[4], int rank, int ranks) {
  int count = axes[0].count * axes[1].count * axes[2].count, failures = 0;
  char *finished = calloc((size_t)count + 1, 1);
  if (!finished || (rank == 0 && mkdir(directory, 0777) != 0 && errno != EEXIST)) {
    perror(directory);
    free(finished);
    return MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }
  /* One rank looks, so that all agree on what is left. */
  for (int i = 0; i < count && rank == 0; i++) {
    sweep_case it = case_at(directory, axes, i);
    finished[i] = (char)(access(it.path, F_OK) == 0);
  }
  MPI_Bcast(finished, count, MPI_CHAR, 0, MPI_COMM_WORLD);
  for (int i = 0, open = 0; i < count; i++)
    if (!finished[i] && open++ % ranks == rank) {
      sweep_case it = case_at(directory, axes, i);
      failures += compute(&it, rank);
    }
  free(finished);
  MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int rank, ranks, understood = argc == 5 || argc == 6, status = 2;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  list axes[4] = {{0}};
  for (int i = 2; i < argc && understood; i++)
    understood = parse_list(argv[i], i == 3 || i == 4, &axes[i - 2]);
  if (understood)
    status = sweep(argv[1], axes, rank, ranks);
  else if (rank == 0)
    fputs("usage: mpi_sweep DIRECTORY SPIN,... M,... TYPE,... [UNTIL]\n", stderr);
  MPI_Finalize();
  return status;
}
