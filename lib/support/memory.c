#include "support/memory.h"

#include "support/cgroup.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CACHE_LINE = 64, LARGE = 1 << 24, HUGE_PAGE = 1 << 21 };

size_t kt_product(size_t a, size_t b) {
  size_t product;
  return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

kt_status kt_check_memory(double bytes) {
  long pages = sysconf(_SC_PHYS_PAGES);
  double limit = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : (double)PTRDIFF_MAX;
  struct rlimit space;
  if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
    limit = fmin(limit, (double)space.rlim_cur);
  /* A cgroup refuses nothing, and kills the process once it touches too much. */
  if (bytes > LARGE)
    limit = fmin(limit, kt_cgroup_bytes(""));
  if (bytes > limit)
    return KT_FAIL(
        KT_ERROR_MEMORY,
        "this needs %.3g GB of memory and the limit is %.3g GB; use fewer cells, modes or outputs",
        bytes / 1e9, limit / 1e9);
  return KT_OK;
}

void *kt_alloc(size_t count, size_t size) {
  size_t bytes = kt_product(count, size);
  void *memory = NULL;
  if (bytes > LARGE && kt_check_memory((double)count * (double)size) != KT_OK)
    return NULL;
  if (posix_memalign(&memory, bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, KT_MAX(bytes, 1)) != 0) {
    kt_set_message("out of memory: %zu more bytes could not be allocated", bytes);
    return NULL;
  }
#ifdef MADV_HUGEPAGE
  /* A short run would spend a fifth of its time faulting small pages in. */
  if (bytes >= HUGE_PAGE)
    madvise(memory, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
  return memset(memory, 0, bytes);
}

void kt_dealloc(void *memory) { free(memory); }

void *kt_grow(void *array, size_t count, size_t new_count, size_t size) {
  void *longer = kt_alloc(new_count, size);
  if (longer && array) {
    memcpy(longer, array, count * size);
    kt_dealloc(array);
  }
  return longer;
}

kt_status kt_copy_text(const char *text, char **copy) {
  size_t size = strlen(text) + 1;
  char *fresh;
  KT_TRY(KT_NEW(fresh, size));
  memcpy(fresh, text, size);
  kt_dealloc(*copy);
  *copy = fresh;
  return KT_OK;
}

void *kt_retain(const void *handle) {
  if (handle)
    atomic_fetch_add((kt_references *)handle, 1);
  return (void *)handle;
}

bool kt_release(void *handle) {
  return handle && atomic_fetch_sub((kt_references *)handle, 1) == 0;
}
