#include "support/error.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local char message[KT_ERROR_SIZE];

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
  char fresh[sizeof message]; /* An argument may be the old message. */
  va_list arguments;
  va_start(arguments, format);
  format_list(fresh, sizeof fresh, format, arguments);
  va_end(arguments);
  memcpy(message, fresh, strlen(fresh) + 1);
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

const char *kt_error_message(void) { return message; }

kt_status kt_check_real(const char *name, double value, double low, double high) {
  KT_REQUIRE(value >= low && value <= high, "%s = %s is outside the allowed range %s to %s", name,
             KT_NUMBER(value), KT_NUMBER(low), KT_NUMBER(high));
  return KT_OK;
}

kt_status kt_check_finite(const char *name, double value) {
  KT_REQUIRE(isfinite(value), "%s = %s must be a finite number", name, KT_NUMBER(value));
  return KT_OK;
}

kt_status kt_check_all_finite(const char *name, const double *values, size_t count) {
  for (size_t i = 0; values && i < count; i++)
    KT_REQUIRE(isfinite(values[i]), "%s[%zu] = %s must be a finite number", name, i,
               KT_NUMBER(values[i]));
  return KT_OK;
}

kt_status kt_check_increasing(const char *name, const double *values, size_t count) {
  KT_TRY(kt_check_all_finite(name, values, count));
  for (size_t i = 1; i < count; i++)
    KT_REQUIRE(values[i] > values[i - 1], "%s must increase, but %s follows %s", name,
               KT_NUMBER(values[i]), KT_NUMBER(values[i - 1]));
  return KT_OK;
}

kt_status kt_check_count(size_t count, size_t expected) {
  KT_REQUIRE(count == expected, "count = %zu must be %zu", count, expected);
  return KT_OK;
}
