/* Failing with a message, and the argument checks that every layer shares. */
#ifndef KT_SUPPORT_ERROR_H
#define KT_SUPPORT_ERROR_H

#include <kerrtail/status.h>

#define KT_PRINTF(text, first) __attribute__((format(printf, text, first)))

/* snprintf with a decimal point in every locale. */
void kt_format(char *text, size_t size, const char *format, ...) KT_PRINTF(3, 4);

/* The same, after what the text already holds. */
void kt_append(char *text, size_t size, const char *format, ...) KT_PRINTF(3, 4);

/* The shortest decimal that reads back as the same double. */
typedef struct {
  char text[32];
} kt_digits;
kt_digits kt_shortest(double value);
#define KT_NUMBER(value) (kt_shortest(value).text)

/* The number that is the whole of a text, blanks aside, with a decimal point in every locale; NaN
 * if there is none. */
double kt_number_in(const char *text);

/* Of an error, and of any other text for the caller. */
enum { KT_ERROR_SIZE = 512, KT_MESSAGE_SIZE = 256 };

/* The calling thread's latest. One can be kept, and restored on any thread. */
typedef struct {
  char message[KT_ERROR_SIZE];
  char parameter[32];
} kt_error;
kt_error kt_latest_error(void);
kt_status kt_restore_error(const kt_error *error, kt_status status);

/* Unless the status is KT_OK, names the parameter that its error is about. Blanks in the name
 * become underscores. */
kt_status kt_blame(const char *parameter, kt_status status);

/* Adds to the latest message. */
void kt_extend_message(const char *format, ...) KT_PRINTF(1, 2);

/* The new error is about no parameter. */
void kt_set_message(const char *format, ...) KT_PRINTF(1, 2);

#define KT_FAIL(status, ...) (kt_set_message(__VA_ARGS__), (status))

#define KT_FAIL_OF(parameter, status, ...)                                                         \
  (kt_set_message(__VA_ARGS__), kt_blame(parameter, status), (status))

#define KT_TRY(call)                                                                               \
  do {                                                                                             \
    kt_status tried_ = (call);                                                                     \
    if (tried_ != KT_OK)                                                                           \
      return tried_;                                                                               \
  } while (0)

/* Runs the call unless an earlier one has failed; for code that must reach its clean-up. */
#define KT_THEN(status, call) ((status) = (status) == KT_OK ? (call) : (status))

#define KT_REQUIRE(condition, ...)                                                                 \
  do {                                                                                             \
    if (!(condition))                                                                              \
      return KT_FAIL(KT_ERROR_ARGUMENT, __VA_ARGS__);                                              \
  } while (0)

/* The same, where one parameter is at fault. */
#define KT_REQUIRE_OF(parameter, condition, ...)                                                   \
  do {                                                                                             \
    if (!(condition))                                                                              \
      return KT_FAIL_OF(parameter, KT_ERROR_ARGUMENT, __VA_ARGS__);                                \
  } while (0)

#define KT_NOT_NULL(pointer)                                                                       \
  KT_REQUIRE_OF(#pointer, pointer, "%s: %s must not be NULL", __func__, #pointer)

/* Checks and clears the output of a function that makes a handle. */
#define KT_OUTPUT(pointer)                                                                         \
  do {                                                                                             \
    KT_NOT_NULL(pointer);                                                                          \
    *(pointer) = NULL;                                                                             \
  } while (0)

/* In a message a parameter may go by other words. */
#define KT_CHECK_INT_AS(parameter, words, value, low, high)                                        \
  KT_REQUIRE_OF(parameter, (long long)(value) >= (low) && (long long)(value) <= (high),            \
                "%s = %lld is outside the allowed range %lld to %lld", words, (long long)(value),  \
                (long long)(low), (long long)(high))
#define KT_CHECK_INT(name, value, low, high) KT_CHECK_INT_AS(name, name, value, low, high)

kt_status kt_check_real(const char *name, double value, double low, double high);
kt_status kt_check_finite(const char *name, double value);
/* A NULL array passes. */
kt_status kt_check_all_finite(const char *name, const double *values, size_t count);
kt_status kt_check_increasing(const char *name, const double *values, size_t count);
kt_status kt_check_count(size_t count, size_t expected);

#endif
