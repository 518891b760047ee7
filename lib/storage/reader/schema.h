/* A kind of table: the columns that are wanted, and how a file's own are matched with them. */
#ifndef KT_STORAGE_READER_SCHEMA_H
#define KT_STORAGE_READER_SCHEMA_H

#include "storage/reader/header.h"
#include "support/provenance.h"

/* Role 0 is the key, which must increase or decrease. It and role 1 are required. */
enum { KT_MOST_ROLES = 5 };

/* A file as far as it is understood before any column is chosen. */
typedef struct {
  const char *path;
  char *text;
  kt_shape shape;
  kt_header header;
} kt_sheet;

typedef struct {
  size_t column[KT_MOST_ROLES];    /* From 1; 0 for a role that has none. */
  const char *name[KT_MOST_ROLES]; /* The role's, as the schema spells it. */
} kt_choice;

typedef struct {
  const char *name;
  int role;
} kt_role_name;

typedef struct {
  int roles;
  const kt_role_name *names;    /* Ended by a NULL name. The first of each role is the usual one. */
  int imaginary[KT_MOST_ROLES]; /* The role that is the imaginary part of each; 0 for none. */
  kt_name_kind (*kind_of)(kt_excerpt name);

  /* Completes a choice, which is empty unless the caller has made one. */
  kt_status (*choose)(const kt_sheet *sheet, kt_choice *choice, kt_provenance *provenance);
} kt_schema;

/* Fails with "PATH, line N: " and the message. */
#define KT_FAIL_AT(path, line, ...)                                                                \
  (kt_set_message(__VA_ARGS__),                                                                    \
   KT_FAIL(KT_ERROR_FORMAT, "%.200s, line %zu: %s", path, line, kt_error_message()))

#endif
