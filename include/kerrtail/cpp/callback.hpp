/** @file
 * Lambdas as callbacks. Include kerrtail.hpp, not this.
 */
#ifndef KERRTAIL_CPP_CALLBACK_HPP
#define KERRTAIL_CPP_CALLBACK_HPP

#include <kerrtail/cpp/values.hpp>

#include <functional>
#include <type_traits>

namespace kerrtail {

class State;

template <class Signature> class Callback;

/** Any function of this signature, or nullptr. The handle that takes it keeps it alive. One that
 * would return true to stop the work may return nothing instead. What it throws stops the work
 * too, and is thrown again from the call that was under way. */
template <class Returned, class... Arguments> class Callback<Returned(Arguments...)> {
public:
  Callback(std::nullptr_t = nullptr) {}

  template <class Function, class = std::enable_if_t<std::is_invocable_v<Function &, Arguments...>>>
  Callback(Function function) : body_(std::make_shared<Body>()) {
    // Shared, since a std::function cannot hold what can only be moved.
    body_->function = [own = std::make_shared<Function>(std::move(function))](
                          Arguments... arguments) -> Returned {
      if constexpr (std::is_void_v<std::invoke_result_t<Function &, Arguments...>>) {
        static_assert(std::is_same_v<Returned, bool>, "this callback must return its value");
        (*own)(arguments...);
        return false;
      } else {
        return (*own)(arguments...);
      }
    };
  }

  /** The user pointer of C. */
  std::shared_ptr<void> user() const noexcept { return body_; }

  template <class Pointer> Pointer unless_empty(Pointer entry) const noexcept {
    return body_ ? entry : nullptr;
  }

  /** Lets `use` call the function of a user pointer, and returns to C whether to stop. */
  template <class Use> static int guarded(void *user, Use use) noexcept {
    try {
      // The function may have itself replaced while it runs.
      const auto body = static_cast<Body *>(user)->shared_from_this();
      return detail::thrown || use(body->function);
    } catch (...) {
      detail::thrown = std::current_exception();
      return 1;
    }
  }

private:
  struct Body : std::enable_shared_from_this<Body> {
    std::function<Returned(Arguments...)> function;
  };
  std::shared_ptr<Body> body_;
};

/** Names an observer, so that it can be removed. */
using CallbackId = const void *;

using ProgressCallback = Callback<bool(int pass, double fraction)>;
using ForecastCallback = Callback<bool(double seconds, double bytes, const std::string &parameter,
                                       const std::string &advice)>;
using ObserverCallback = Callback<bool(const State &state)>;
using MonitorCallback = Callback<bool(double T)>;
using WriteCallback = Callback<bool(std::string_view bytes)>;

/** Gives psi and its derivative in T/M. */
using DataCallback = Callback<std::pair<Complex, Complex>(double R)>;

/** These give one value at a time: a stepper's at R, and a charge at the Boyer-Lindquist r. */
using SourceCallback = Callback<Complex(double T, int l, double radius)>;
using ChargeCallback = SourceCallback;

namespace detail {

inline int on_progress(int pass, double fraction, void *user) noexcept {
  return ProgressCallback::guarded(user, [&](auto &function) { return function(pass, fraction); });
}

inline int on_forecast(double seconds, double bytes, const char *parameter, const char *advice,
                       void *user) noexcept {
  return ForecastCallback::guarded(user, [&](auto &function) {
    return function(seconds, bytes, string_of(parameter), string_of(advice));
  });
}

/* A template only because State is not complete yet. */
template <class Seen = State> int on_observer(const kt_state *state, void *user) noexcept {
  return ObserverCallback::guarded(
      user, [&](auto &function) { return function(Seen::borrow(const_cast<kt_state *>(state))); });
}

inline int on_monitor(double T, void *user) noexcept {
  return MonitorCallback::guarded(user, [&](auto &function) { return function(T); });
}

inline int on_write(const char *bytes, std::size_t count, void *user) noexcept {
  return WriteCallback::guarded(user, [&](auto &function) { return function({bytes, count}); });
}

inline int on_data(double R, double psi[2], double psi_T[2], void *user) noexcept {
  return DataCallback::guarded(user, [&](auto &function) {
    const auto [value, rate] = function(R);
    psi[0] = value.real();
    psi[1] = value.imag();
    psi_T[0] = rate.real();
    psi_T[1] = rate.imag();
    return false;
  });
}

inline int on_source(double T, int l, const double *radii, double *re, double *im,
                     std::size_t count, void *user) noexcept {
  return SourceCallback::guarded(user, [&](auto &function) {
    for (std::size_t i = 0; i < count; i++) {
      const Complex value = function(T, l, radii[i]);
      re[i] = value.real();
      im[i] = value.imag();
    }
    return false;
  });
}

inline constexpr auto on_charge = on_source;

} // namespace detail
} // namespace kerrtail

#endif
