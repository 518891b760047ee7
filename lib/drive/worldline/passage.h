/* The part of a worldline that a run feels, and when its mass is switched on. Times are the
 * worldline's T, for M = 1. */
#ifndef KT_DRIVE_WORLDLINE_PASSAGE_H
#define KT_DRIVE_WORLDLINE_PASSAGE_H

#include "source/emission.h"

typedef struct {
  double low, high; /* Of r. If the first is above the second there is none. */
  double frequency; /* The highest. */
} kt_extent;

/* Starts as kt_passage_begin() makes it, and must not move afterwards. */
typedef struct {
  kt_track track;
  kt_moving_point point;
  double false_burst_end; /* When what the switch sends out has passed scri. */
} kt_passage;

void kt_passage_begin(const kt_worldline *line, kt_passage *passage);
void kt_passage_free(kt_passage *passage);

/* Uses the caller's switch. */
kt_status kt_passage_switch_on(kt_passage *passage, kt_switch on);

/* Chooses one whose false burst has passed by the time `first`, if that is within reach. */
kt_status kt_passage_choose_switch(kt_passage *passage, double first);

/* Follows the point up to T, or to the horizon. */
kt_status kt_passage_end_at(kt_passage *passage, double T);

/* Of the part of the passage between two times. */
kt_extent kt_passage_extent(const kt_passage *passage, double from, double to);

#endif
