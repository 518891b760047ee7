/** @file
 * What every class of the C++ interface has. Include kerrtail.hpp, not this.
 */
#ifndef KERRTAIL_CPP_HANDLE_HPP
#define KERRTAIL_CPP_HANDLE_HPP

#include <algorithm>
#include <memory>
#include <string_view>
#include <vector>

namespace kerrtail {
namespace detail {

/* What must live as long as a C handle does: its callbacks, and those of what it was given. */
class Kept {
public:
  void add(std::string_view purpose, std::shared_ptr<const void> item) {
    entries_.push_back({purpose, std::move(item)});
  }

  /* C has copied a handle, which may change afterwards. */
  void add_copy(std::string_view purpose, const Kept &other) {
    add(purpose, std::make_shared<const Kept>(other));
  }

  /* C has taken the latest in place of the others. */
  void drop_earlier(std::string_view purpose) {
    entries_.erase(std::remove_if(entries_.begin(), entries_.end() - 1,
                                  [&](const Entry &own) { return own.purpose == purpose; }),
                   entries_.end() - 1);
  }

  void drop(const void *item) {
    const auto found = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry &own) { return own.item.get() == item; });
    if (found != entries_.end())
      entries_.erase(found);
  }

private:
  struct Entry {
    std::string_view purpose; // Static.
    std::shared_ptr<const void> item;
  };
  std::vector<Entry> entries_;
};

struct Access;

} // namespace detail

/** Owns a C handle. It can be moved, but not copied. One that is empty stands for NULL. */
template <class Class, class Raw, void (*release)(Raw *)> class Handle {
public:
  Handle() = default;
  Handle(Handle &&) noexcept = default;
  Handle &operator=(Handle &&) noexcept = default;

  /** Takes over a handle that the C interface has made. */
  static Class adopt(Raw *raw) { return holding(std::shared_ptr<Raw>(raw, release)); }

  /** Uses a handle that stays the caller's. Callbacks that are set through it end with it. */
  static Class borrow(Raw *raw) {
    return holding(std::shared_ptr<Raw>(std::shared_ptr<Raw>(), raw));
  }

  /** The handle, for any function of the C interface. It stays this object's. */
  Raw *get() noexcept { return raw_.get(); }
  const Raw *get() const noexcept { return raw_.get(); }

  explicit operator bool() const noexcept { return raw_ != nullptr; }

protected:
  ~Handle() = default;

  /** A part keeps the whole alive. */
  Class part_of(const Raw *part) const {
    return holding(std::shared_ptr<Raw>(raw_, const_cast<Raw *>(part)));
  }

private:
  friend struct detail::Access;

  static Class holding(std::shared_ptr<Raw> raw) {
    Class made;
    made.raw_ = std::move(raw);
    made.kept_ = std::make_shared<detail::Kept>();
    return made;
  }

  std::shared_ptr<detail::Kept> kept_;
  std::shared_ptr<Raw> raw_;
};

namespace detail {

struct Access {
  /* An empty handle has none, and C refuses whatever would be kept there. */
  template <class Class> static std::shared_ptr<Kept> kept(const Class &handle) {
    return handle.kept_ ? handle.kept_ : std::make_shared<Kept>();
  }

  /* For two objects that may hold the same C handle. */
  template <class Class, class Other> static void share(Class &handle, const Other &other) {
    handle.kept_ = kept(other);
  }
};

} // namespace detail
} // namespace kerrtail

#endif
