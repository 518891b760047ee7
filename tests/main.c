/* Runs the suites, one for each folder. CK_RUN_SUITE and CK_RUN_CASE select a folder or a file. */
#include "harness.h"

enum { MOST_TESTS = 1024 };

static struct {
  const char *file;
  const TTest *test;
  int count;
} registry[MOST_TESTS];
static int registered;

void register_test(const char *file, const TTest *test, int count) {
  if (registered == MOST_TESTS)
    abort();
  registry[registered].file = file;
  registry[registered].test = test;
  registry[registered++].count = count;
}

int main(void) {
  static char names[MOST_TESTS][2][32];
  SRunner *runner = srunner_create(NULL);
  Suite *suite = NULL;
  TCase *tests = NULL;
  for (int i = 0; i < registered; i++) {
    const char *file = strrchr(registry[i].file, '/') + 1, *folder = file - 1;
    while (folder[-1] != '/')
      folder--;
    snprintf(names[i][0], sizeof names[i][0], "%.*s", (int)(file - 1 - folder), folder);
    snprintf(names[i][1], sizeof names[i][1], "%.*s", (int)strlen(file) - 2, file);
    if (i == 0 || strcmp(names[i][0], names[i - 1][0]) != 0) {
      suite = suite_create(names[i][0]);
      srunner_add_suite(runner, suite);
    }
    if (i == 0 || strcmp(registry[i].file, registry[i - 1].file) != 0) {
      tests = tcase_create(names[i][1]);
      tcase_set_timeout(tests, 0);
      suite_add_tcase(suite, tests);
    }
    if (registry[i].count > 0)
      tcase_add_loop_test(tests, registry[i].test, 0, registry[i].count);
  }
  srunner_run_all(runner, CK_ENV);
  bool passed = srunner_ntests_failed(runner) == 0 && srunner_ntests_run(runner) > 0;
  srunner_free(runner);
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
