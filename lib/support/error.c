#include "support/error.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local kt_error latest;

typedef struct {
  locale_t plain, previous;
} locale_guard;

static locale_guard enter_c_locale(void) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return (locale_guard){plain, plain ? uselocale(plain) : (locale_t)0};
}

static void leave_c_locale(locale_guard guard) {
  if (guard.plain) {
    uselocale(guard.previous);
    freelocale(guard.plain);
  }
}

KT_PRINTF(3, 0)
static void format_list(char *text, size_t size, const char *format, va_list arguments) {
  locale_guard guard = enter_c_locale();
  vsnprintf(text, size, format, arguments);
  leave_c_locale(guard);
}

void kt_format(char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  format_list(text, size, format, arguments);
  va_end(arguments);
}

void kt_append(char *text, size_t size, const char *format, ...) {
  size_t length = strlen(text);
  va_list arguments;
  va_start(arguments, format);
  format_list(text + length, size - length, format, arguments);
  va_end(arguments);
}

void kt_set_message(const char *format, ...) {
  char fresh[KT_ERROR_SIZE]; /* An argument may be the old message. */
  va_list arguments;
  va_start(arguments, format);
  format_list(fresh, sizeof fresh, format, arguments);
  va_end(arguments);
  memcpy(latest.message, fresh, strlen(fresh) + 1);
  latest.parameter[0] = '\0';
}

void kt_extend_message(const char *format, ...) {
  size_t length = strlen(latest.message);
  va_list arguments;
  va_start(arguments, format);
  format_list(latest.message + length, sizeof latest.message - length, format, arguments);
  va_end(arguments);
}

kt_status kt_blame(const char *parameter, kt_status status) {
  if (status == KT_OK)
    return KT_OK;
  snprintf(latest.parameter, sizeof latest.parameter, "%s", parameter);
  for (char *blank; (blank = strchr(latest.parameter, ' '));)
    *blank = '_';
  return status;
}

kt_error kt_latest_error(void) { return latest; }

kt_status kt_restore_error(const kt_error *error, kt_status status) {
  latest = *error;
  return status;
}

kt_digits kt_shortest(double value) {
  kt_digits digits = {"nan"};
  locale_guard guard = enter_c_locale();
  for (int count = 15; count <= 17 && !isnan(value); count++) {
    snprintf(digits.text, sizeof digits.text, "%.*g", count, value);
    if (strtod(digits.text, NULL) == value)
      break;
  }
  leave_c_locale(guard);
  return digits;
}

double kt_number_in(const char *text) {
  char *end;
  locale_guard guard = enter_c_locale();
  double value = strtod(text, &end);
  leave_c_locale(guard);
  return end != text && end[strspn(end, " \t\r")] == '\0' ? value : NAN;
}

const char *kt_error_message(void) { return latest.message; }
const char *kt_error_parameter(void) { return latest.parameter; }

kt_status kt_check_real(const char *name, double value, double low, double high) {
  KT_REQUIRE_OF(name, value >= low && value <= high,
                "%s = %s is outside the allowed range %s to %s", name, KT_NUMBER(value),
                KT_NUMBER(low), KT_NUMBER(high));
  return KT_OK;
}

kt_status kt_check_finite(const char *name, double value) {
  KT_REQUIRE_OF(name, isfinite(value), "%s = %s must be a finite number", name, KT_NUMBER(value));
  return KT_OK;
}

kt_status kt_check_all_finite(const char *name, const double *values, size_t count) {
  for (size_t i = 0; values && i < count; i++)
    KT_REQUIRE_OF(name, isfinite(values[i]), "%s[%zu] = %s must be a finite number", name, i,
                  KT_NUMBER(values[i]));
  return KT_OK;
}

kt_status kt_check_increasing(const char *name, const double *values, size_t count) {
  KT_TRY(kt_check_all_finite(name, values, count));
  for (size_t i = 1; i < count; i++)
    KT_REQUIRE_OF(name, values[i] > values[i - 1], "%s must increase, but %s follows %s", name,
                  KT_NUMBER(values[i]), KT_NUMBER(values[i - 1]));
  return KT_OK;
}

kt_status kt_check_count(size_t count, size_t expected) {
  KT_REQUIRE_OF("count", count == expected, "count = %zu must be %zu", count, expected);
  return KT_OK;
}
