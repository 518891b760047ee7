/* Text files as people save them. */
#ifndef KT_STORAGE_READER_TEXT_H
#define KT_STORAGE_READER_TEXT_H

#include <kerrtail/status.h>

/* Reads a file or a pipe in UTF-8, UTF-16, UTF-32 or a code page, as a string of ASCII with lines
 * that end in '\n'. A typographic minus, blank or quote becomes the plain one, and any other
 * character '?'. The caller frees it, after a failure too. */
kt_status kt_text_load(const char *path, char **text);

#endif
