#include "storage/permissions.h"

#include "support/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

/* Linux's limit, both for a value and for the list of names. */
enum { MOST_BYTES = 1 << 16 };

static const char ACCESS_LIST[] = "system.posix_acl_access";

/* False if the old file has it and the new one has not. */
static bool copy_attribute(int descriptor, const char *path, const char *name, char *buffer) {
  ssize_t size = getxattr(path, name, buffer, MOST_BYTES);
  return size < 0 ? errno == ENODATA || errno == ENOTSUP
                  : fsetxattr(descriptor, name, buffer, (size_t)size, 0) == 0;
}

/* Of those for security only the label, since the others vouch for the old contents. */
static void copy_other_attributes(int descriptor, const char *path, char *buffer) {
  char *names = buffer + MOST_BYTES;
  ssize_t size = listxattr(path, names, MOST_BYTES);
  for (const char *name = names; size > 0 && name < names + size; name += strlen(name) + 1)
    if (strncmp(name, "user.", strlen("user.")) == 0 || strcmp(name, "security.selinux") == 0 ||
        strcmp(name, "system.nfs4_acl") == 0)
      copy_attribute(descriptor, path, name, buffer);
}

/* With an access list, the group's bits of the mode are the mask, which may be more than the group
 * has. So they are cut to those of others unless both the group and the list are kept. */
kt_status kt_inherit_permissions(int descriptor, const char *path, const struct stat *old) {
  char *buffer;
  KT_TRY(KT_NEW(buffer, 2 * (size_t)MOST_BYTES));
  mode_t mode = old->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
  bool has_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                   fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
  fremovexattr(descriptor, ACCESS_LIST); /* The folder's default, which the old file may lack. */
  copy_other_attributes(descriptor, path, buffer);
  if (!copy_attribute(descriptor, path, ACCESS_LIST, buffer) || !has_group)
    mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
  fchmod(descriptor, mode); /* Some file systems have no modes. */
  kt_dealloc(buffer);
  return KT_OK;
}

bool kt_may_replace(const char *directory, const struct stat *old) {
  struct stat folder;
  uid_t user = geteuid();
  return stat(directory, &folder) != 0 || !(folder.st_mode & S_ISVTX) || user == 0 ||
         user == old->st_uid || user == folder.st_uid;
}
