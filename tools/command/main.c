#include "command.h"

#include <stdlib.h>

/* A checkpoint supplies the flags that the command line leaves out. */
static void recall_flags(arguments *given) {
  kt_run *reader;
  check(kt_run_create(1, 0, 0, &reader));
  check(kt_run_resume(reader, given->text[FLAG_RESUME]));
  arguments_from_note(kt_run_note(reader), given);
  kt_run_free(reader);
}

static kt_status run_watched(const job *work, kt_result **result) {
  if (work->given->text[FLAG_CHECKPOINT])
    put_off_signals();
  watch_run(work->run);
  warn_if_long(work);
  kt_status status = run_job(work, result);
  end_watch();
  return status;
}

int main(int count, char **words) {
  /* Static, so that what they own is still reachable on every way out. */
  static arguments given;
  static job work;
  static kt_result *result;

  /* A file-size limit is then a failed write, not a core dump. */
  signal(SIGXFSZ, SIG_IGN);
  parse_arguments(count, words, &given);
  if (given.text[FLAG_RESUME])
    recall_flags(&given);
  prepare_job(&given, &work);
  check_output(given.text[FLAG_OUTPUT]);

  kt_status status = work.run            ? run_watched(&work, &result)
                     : given.what == QNM ? list_modes(&work, &result)
                                         : fit_series(&work, &result);
  if (status == KT_STOPPED) {
    fprintf(messages(), "kerrtail: stopped; continue with --resume %s\n",
            given.text[FLAG_CHECKPOINT]);
    pass_on_signals();
  }
  if (status == KT_ERROR_ARGUMENT && given.what == EVOLVE && is_at_fault("l"))
    fail(EXIT_USAGE, "--only-l: %s", kt_error_message());
  if (status != KT_ERROR_ACCURACY)
    check(status);

  write_output(&work, result);
  if (status == KT_ERROR_ACCURACY)
    fail(EXIT_INACCURATE, "%s", kt_result_warning(result));
  return EXIT_SUCCESS;
}
