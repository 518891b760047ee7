/* The signals that end the command. They are put off only while a checkpoint or a temporary file
 * needs that. */
#include "command.h"

#include <stdlib.h>

static const int ENDING[] = {SIGINT, SIGTERM, SIGHUP};

volatile sig_atomic_t caught_signal;

static void note_signal(int number) { caught_signal = number; }

/* Without SA_RESTART, so that they end a blocked write. One that the caller ignores stays so. */
static void handle_with(void (*handler)(int)) {
  for (size_t i = 0; i < LENGTH(ENDING); i++) {
    struct sigaction action = {.sa_handler = handler}, old;
    sigemptyset(&action.sa_mask);
    if (sigaction(ENDING[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
      sigaction(ENDING[i], &action, NULL);
  }
}

void put_off_signals(void) { handle_with(note_signal); }

/* A shell ends its loop only if the command dies of the signal, and not if it just exits. */
void pass_on_signals(void) {
  handle_with(SIG_DFL);
  if (!caught_signal)
    return;
  raise(caught_signal);
  exit(EXIT_SIGNAL + caught_signal); /* The first process of a container survives it. */
}
