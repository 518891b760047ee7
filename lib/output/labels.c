#include "output/labels.h"

#include "background/background.h"

#include <string.h>

kt_status kt_labels_open(const kt_result *table, const char *places, kt_labels *labels) {
  *labels = (kt_labels){0};
  if (kt_result_column_index(table, "R") == table->columns)
    return KT_OK;
  KT_TRY(kt_result_hole(table, &labels->hole));
  KT_TRY(kt_copy_text(places ? places : "", &labels->names));
  KT_TRY(KT_NEW(labels->given, strlen(labels->names) / 2 + 1));
  char *rest;
  for (char *name = strtok_r(labels->names, ",", &rest); name; name = strtok_r(NULL, ",", &rest)) {
    kt_label *own = &labels->given[labels->count++];
    own->name = name += strspn(name, " \t");
    for (size_t end = strlen(name); end > 0 && name[end - 1] == ' '; end--)
      name[end - 1] = '\0';
    KT_TRY(kt_blame("notes", kt_background_place(labels->hole, name, &own->R)));
  }
  return KT_OK;
}

void kt_labels_close(kt_labels *labels) {
  kt_background_free(labels->hole);
  kt_dealloc(labels->given);
  kt_dealloc(labels->names);
}

/* Two names may mean one radius. Waveforms and tails go through their radii in turn. */
static size_t turn_of(const kt_labels *labels, const kt_result *table, size_t row) {
  if (kt_result_column_index(table, "exponent") < table->columns)
    return row % labels->count;
  if (strcmp(table->names[0], "T") != 0)
    return 0;
  /* Every time has as many rows as the first. */
  size_t low = 1, high = table->rows;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (table->values[middle * table->columns] == table->values[0])
      low = middle + 1;
    else
      high = middle;
  }
  return row % low * labels->count / low;
}

/* r is named only if it is a short decimal, such as 20 or 7.25, and R is not. */
static const char *usual_label(const kt_background *hole, double R, kt_digits *spare) {
  if (R == KT_SCRI || R == kt_background_horizon(hole))
    return R == KT_SCRI ? "scri" : "horizon";
  kt_digits by_r;
  double back;
  *spare = kt_shortest(R);
  kt_format(by_r.text, sizeof by_r.text, "r=%.7g", hole->mass * kt_r_of(R));
  if (strlen(by_r.text) < strlen(spare->text) &&
      kt_background_place(hole, by_r.text, &back) == KT_OK && back == R)
    *spare = by_r;
  return spare->text;
}

const char *kt_label_of(const kt_labels *labels, const kt_result *table, size_t row,
                        kt_digits *spare) {
  double R = kt_result_value(table, row, "R");
  size_t turn = labels->count ? turn_of(labels, table, row) : 0;
  if (labels->count && labels->given[turn].R == R)
    return labels->given[turn].name;
  for (size_t i = 0; i < labels->count; i++)
    if (labels->given[i].R == R)
      return labels->given[i].name;
  return usual_label(labels->hole, R, spare);
}
