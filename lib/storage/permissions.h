/* Who may use a file that replaces another. */
#ifndef KT_STORAGE_PERMISSIONS_H
#define KT_STORAGE_PERMISSIONS_H

#include <kerrtail/status.h>
#include <stdbool.h>
#include <sys/stat.h>

/* Gives an open file the owner, mode, access list and other attributes of that at `path`, as far as
 * it may. Nobody gains a right by what it may not. */
kt_status kt_inherit_permissions(int descriptor, const char *path, const struct stat *old);

/* In a sticky folder, only the owner of a file or of the folder may. */
bool kt_may_replace(const char *directory, const struct stat *old);

#endif
