/* The caller's choice of columns, such as "1,4,5", "u,h_re,h_im" or "r=1,psi_T=3,psi=2". */
#ifndef KT_STORAGE_READER_CHOICE_H
#define KT_STORAGE_READER_CHOICE_H

#include "storage/reader/schema.h"

typedef struct {
  const kt_schema *schema;
  kt_excerpt column[KT_MOST_ROLES]; /* A number or a name, for each role that has one. */
  const char *name[KT_MOST_ROLES];  /* The role's, if the caller wrote it. */
} kt_request;

/* NULL `columns` request nothing. */
kt_status kt_request_read(const char *columns, const kt_schema *schema, kt_request *request);

/* The schema's, and the names that are requested. */
kt_vocabulary kt_request_vocabulary(const kt_request *request);

kt_status kt_choose(const kt_request *request, const kt_sheet *sheet, kt_choice *choice,
                    kt_provenance *provenance);

/* The role of that name, or NULL. A name that differs in case will do if no other does. */
const kt_role_name *kt_role_named(const kt_role_name *names, kt_excerpt name);

/* Fails with the reason, the columns that the file has, and how to choose among them. */
#define KT_ASK_FOR_COLUMNS(sheet, ...) (kt_set_message(__VA_ARGS__), kt_ask_for_columns(sheet))
kt_status kt_ask_for_columns(const kt_sheet *sheet);

#endif
