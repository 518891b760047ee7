/** @file
 * The arguments of the C++ interface. Include kerrtail.hpp, not this.
 */
#ifndef KERRTAIL_CPP_VALUES_HPP
#define KERRTAIL_CPP_VALUES_HPP

#include <kerrtail/cpp/error.hpp>

#include <array>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

namespace kerrtail {

using Complex = std::complex<double>;
using Reals = std::vector<double>;
using Complexes = std::vector<Complex>;

/** A wide number, to be summed. */
using Limbs = std::array<double, KT_LIMBS>;

/** Leaves an end of a signal's window to the library. */
inline constexpr double chosen = std::numeric_limits<double>::quiet_NaN();

/** A quasinormal mode. */
struct Label {
  int l;
  int n;
  bool mirror = false;
};

/** Any kind of string, a std::filesystem::path, or nullptr. */
class Text {
public:
  Text(std::nullptr_t) {}
  Text(const char *text) {
    if (text)
      text_ = text;
  }
  Text(std::string_view text) : text_(text) {
    if (text.find('\0') != std::string_view::npos)
      throw Error(KT_ERROR_ARGUMENT,
                  "\"" + std::string(c_str()) + "\" must not be followed by a NUL", "");
  }
  Text(const std::string &text) : Text(std::string_view(text)) {}
  template <class Path, class = decltype(std::declval<const Path &>().native())>
  Text(const Path &path) : Text(path.native()) {}

  const char *c_str() const noexcept { return text_ ? text_->c_str() : nullptr; }

private:
  std::optional<std::string> text_;
};

/** Real or complex values, held as the two arrays of C. */
class Samples {
public:
  Samples() = default;
  Samples(Reals values) : re_(std::move(values)) {}
  Samples(std::initializer_list<Complex> values) : Samples(Complexes(values)) {}
  Samples(const Complexes &values) {
    for (const Complex &value : values) {
      re_.push_back(value.real());
      im_.push_back(value.imag());
    }
  }

  std::size_t size() const noexcept { return re_.size(); }
  const Reals &re() const noexcept { return re_; }
  /** Empty for real values. */
  const Reals &im() const noexcept { return im_; }

private:
  Reals re_, im_;
};

/** A value of R, or a name such as "r=20", "rstar=20", "horizon" or "scri". */
class Place {
public:
  Place(double R) : R_(R) {}
  Place(const char *name) : name_(name), named_(true) {}
  Place(const std::string &name) : name_(name), named_(true) {}

  double on(const kt_run *run) const {
    double R = R_;
    if (named_)
      check(kt_run_place(run, name_.c_str(), &R));
    return R;
  }

private:
  double R_ = 0;
  Text name_ = nullptr;
  bool named_ = false;
};

/** One place or several. */
class Places {
public:
  Places(std::initializer_list<Place> places) : places_(places) {}
  template <class Each>
  Places(const std::vector<Each> &places) : places_(places.begin(), places.end()) {}
  Places(double R) : places_{Place(R)} {}
  Places(const char *name) : places_{Place(name)} {}
  Places(const std::string &name) : places_{Place(name)} {}

  Reals on(const kt_run *run) const {
    Reals radii;
    radii.reserve(places_.size());
    for (const Place &place : places_)
      radii.push_back(place.on(run));
    return radii;
  }

private:
  std::vector<Place> places_;
};

namespace detail {

inline std::string string_of(const char *text) { return text ? text : ""; }

template <class Number> const Number *data_of(const std::vector<Number> &values) noexcept {
  return values.empty() ? nullptr : values.data();
}

/* An array that shares its count with another. C decides whether it may be left empty. */
inline void require_length(const char *name, std::size_t size, std::size_t wanted) {
  if (size != 0 && size != wanted)
    throw Error(KT_ERROR_ARGUMENT,
                std::string(name) + " has " + std::to_string(size) + " values, and needs " +
                    std::to_string(wanted),
                name);
}

inline std::vector<int> numbers_of(const std::vector<Label> &labels) {
  std::vector<int> numbers;
  for (const Label &label : labels)
    numbers.insert(numbers.end(), {label.l, label.n, label.mirror});
  return numbers;
}

inline Complexes joined(const Reals &re, const Reals &im) {
  Complexes values(re.size());
  for (std::size_t i = 0; i < re.size(); i++)
    values[i] = {re[i], im[i]};
  return values;
}

} // namespace detail
} // namespace kerrtail

#endif
