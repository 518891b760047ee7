/** @file
 * Failures as exceptions. Include kerrtail.hpp, not this.
 */
#ifndef KERRTAIL_CPP_ERROR_HPP
#define KERRTAIL_CPP_ERROR_HPP

#include <kerrtail/kerrtail.h>

#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace kerrtail {

class Result;

/** A status other than KT_OK. what() is the library's message. */
class Error : public std::runtime_error {
public:
  /** Takes the calling thread's latest error. */
  explicit Error(kt_status status) : Error(status, kt_error_message(), kt_error_parameter()) {}

  Error(kt_status status, const std::string &message, const std::string &parameter)
      : std::runtime_error(message), status_(status),
        parameter_(std::make_shared<const std::string>(parameter)) {}

  kt_status status() const noexcept { return status_; }

  /** The argument or option at fault, or "". */
  const std::string &parameter() const noexcept { return *parameter_; }

private:
  kt_status status_;
  std::shared_ptr<const std::string> parameter_; // Copying an exception must not throw.
};

/** A measurement missed its tolerance. */
class AccuracyError : public Error {
public:
  explicit AccuracyError(std::shared_ptr<Result> result)
      : Error(KT_ERROR_ACCURACY), result_(std::move(result)) {}

  /** What was computed all the same. Move from it to keep it. */
  Result &result() const noexcept { return *result_; }

private:
  std::shared_ptr<Result> result_;
};

namespace detail {

/* What a callback threw, until the library has returned. Callbacks run on the calling thread. */
inline thread_local std::exception_ptr thrown;

inline void rethrow() {
  if (thrown)
    std::rethrow_exception(std::exchange(thrown, nullptr));
}

} // namespace detail

/** Throws what a callback has thrown, or else an Error unless the status is KT_OK. Put it around
 * any call that you make on a raw handle. */
inline void check(kt_status status) {
  detail::rethrow();
  if (status != KT_OK)
    throw Error(status);
}

namespace detail {

template <class Table> void check_measured(kt_status status, Table &result) {
  rethrow();
  if (status == KT_ERROR_ACCURACY && result)
    throw AccuracyError(std::make_shared<Table>(std::move(result)));
  check(status);
}

} // namespace detail
} // namespace kerrtail

#endif
