/* A cell for a reader: with no more digits than are known. */
#include "command.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The significant digits of what was measured, and of what only goes with it. */
enum { MOST_DIGITS = 12, BUDGET_DIGITS = 8, AMPLITUDE_DIGITS = 4, TIME_DIGITS = 3 };

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* Ends at the first digit of the uncertainty. */
static void format_known(double value, double uncertainty, int most, char cell[CELL_SIZE]) {
  double last = floor(log10(uncertainty)), rounded = value;
  if (isfinite(pow(10, -last) * value) && last < floor(log10(fabs(value))) + 2)
    rounded = rint(value / pow(10, last)) * pow(10, last);
  double digits = fmin(floor(log10(fabs(rounded))) - last + 1, most);
  if (value == 0 || digits < 1) {
    snprintf(cell, CELL_SIZE, "0");
    return;
  }
  /* With its trailing zeros, but no bare decimal point. */
  snprintf(cell, CELL_SIZE, "%#.*g", (int)digits, digits < most ? rounded : value);
  char *point = strchr(cell, '.');
  if (point && (point[1] == '\0' || point[1] == 'e'))
    memmove(point, point + 1, strlen(point));
}

static double budget_size(const kt_result *result, size_t row, const char *quantity) {
  static const char *const places[] = {"", "_horizon", "_scri"};
  double size = 0;
  for (size_t i = 0; i < LENGTH(places); i++) {
    char column[CELL_SIZE];
    snprintf(column, sizeof column, "%s%s", quantity, places[i]);
    size += fmax(fabs(kt_result_value(result, row, column)), 0); /* A missing column is NaN. */
  }
  return size;
}

static double setting_or_zero(const kt_result *result, const char *name) {
  return fmax(kt_result_setting_value(result, name), 0); /* A missing one is NaN. */
}

/* A budget is known as well as it closes, and no better than its tolerance. */
static double budget_error(const kt_result *result, size_t row, bool energy) {
  double delta = kt_result_value(result, row, energy ? "delta_energy" : "delta_angmom"),
         unit = fmax(budget_size(result, row, "energy"), setting_or_zero(result, "energy_scale")) *
                (energy ? 1 : setting_or_zero(result, "mass"));
  return fmax(fabs(delta) * budget_size(result, row, energy ? "energy" : "angmom"),
              setting_or_zero(result, "tolerance") * unit);
}

/* The size of the data is in the setting "floor". */
static double constant_error(const kt_result *result, size_t row) {
  double size = hypot(kt_result_value(result, row, "re"), kt_result_value(result, row, "im"));
  bool on_horizon = strcmp(kt_result_text(result, row, "constant"), "aretakis") == 0;
  double unit = pow(setting_or_zero(result, "mass"),
                    (on_horizon ? -1 : 1) * (kt_result_value(result, row, "l") + 1));
  return fmax(setting_or_zero(result, "tolerance") * size, setting_or_zero(result, "floor") * unit);
}

/* L:N, and an m for a mirror. */
static void format_mode(const kt_result *result, size_t row, char cell[CELL_SIZE]) {
  double l = kt_result_value(result, row, "mode_l");
  snprintf(cell, CELL_SIZE, isnan(l) ? "-" : "%g:%g%s", l, kt_result_value(result, row, "mode_n"),
           kt_result_value(result, row, "mirror") == 1 ? "m" : "");
}

void format_for_reading(const job *work, const kt_result *result, size_t row, const char *column,
                        char cell[CELL_SIZE]) {
  double value = kt_result_value(result, row, column),
         uncertainty = kt_result_value(result, row, "uncertainty");
  bool energy = starts_with(column, "energy"),
       is_factor = strcmp(column, "amplification") == 0 || strcmp(column, "greybody") == 0;
  if (strcmp(column, "R") == 0 || strcmp(column, "omega") == 0 ||
      (is_factor && fabs(value) < DBL_MIN) || kt_result_text(result, row, column))
    format_cell(work, result, row, column, cell);
  else if (strcmp(column, "mode") == 0)
    format_mode(result, row, cell);
  else if (isnan(value))
    snprintf(cell, CELL_SIZE, "-");
  else if (strstr(column, "uncertainty") || starts_with(column, "delta") ||
           strcmp(column, "error") == 0 || strcmp(column, "mismatch") == 0)
    snprintf(cell, CELL_SIZE, "%.1e", value);
  else if (starts_with(column, "exponent"))
    format_known(value, fmin(uncertainty, 1), MOST_DIGITS, cell);
  else if (starts_with(column, "omega"))
    format_known(value, fmax(uncertainty, kt_result_value(result, row, "error")), MOST_DIGITS,
                 cell);
  else if (strcmp(column, "mass") == 0 || strcmp(column, "chi") == 0)
    format_known(
        value,
        fmin(kt_result_value(result, row, *column == 'm' ? "mass_uncertainty" : "chi_uncertainty"),
             fabs(value) / 100),
        MOST_DIGITS, cell);
  else if (strcmp(column, "start") == 0)
    snprintf(cell, CELL_SIZE, "%.*g", BUDGET_DIGITS, value);
  else if (starts_with(column, "amplitude_"))
    format_known(value, kt_result_value(result, row, "amplitude_uncertainty"), AMPLITUDE_DIGITS,
                 cell);
  else if (is_factor || strcmp(column, "power") == 0 || strcmp(column, "torque") == 0)
    format_known(value, fabs(value) * kt_result_value(result, row, "error"), MOST_DIGITS, cell);
  else if (strcmp(column, "re") == 0 || strcmp(column, "im") == 0)
    format_known(value, constant_error(result, row), MOST_DIGITS, cell);
  else if (energy || starts_with(column, "angmom"))
    format_known(value, budget_error(result, row, energy), BUDGET_DIGITS, cell);
  else
    snprintf(cell, CELL_SIZE, "%.*g", starts_with(column, "settling") ? TIME_DIGITS : MOST_DIGITS,
             value + 0.0);
}
