/* The tables of exponents as the paper prints them. */
#include "command.h"

#include <math.h>

enum { LS = 5 };

static int whole(const kt_result *result, size_t row, const char *column) {
  return (int)kt_result_value(result, row, column);
}

static void write_exponent(FILE *stream, const kt_result *result, size_t row) {
  double exponent = kt_result_value(result, row, "exponent");
  char mark = whole(result, row, "status") == KT_VERDICT_SETTLED ? ' ' : '?';
  if (isnan(exponent))
    fprintf(stream, "     x ");
  else
    fprintf(stream, "%6.2f%c", exponent, mark);
}

void write_paper_tables(FILE *stream, const kt_result *result) {
  int lowest = whole(result, 0, "l"), type = 0;
  bool mixed = kt_result_setting(result, "spin_weight") != NULL;
  for (size_t row = 0; row < kt_result_rows(result);) {
    if (whole(result, row, "type") != type) {
      type = whole(result, row, "type");
      fprintf(stream, "%sTable %d\n l'", row ? "\n" : "", type);
      for (int l = lowest; l < lowest + LS; l++)
        fprintf(stream, "|     l = %-5d", l);
      putc('\n', stream);
    }
    int lprime = whole(result, row, "lprime");
    fprintf(stream, "%2d ", lprime);
    for (int l = lowest; l < lowest + LS; l++) {
      bool excluded = !mixed && (l + lprime) % 2;
      fputs(excluded ? "|       -      " : "|", stream);
      for (int region = 0; region < 2 && !excluded; region++)
        write_exponent(stream, result, row++);
    }
    putc('\n', stream);
  }
  fprintf(stream,
          "\nEach pair is the exponent at finite R and at scri.%s\n"
          "?: not settled; x: no power law. The CSV output says why.\n",
          mixed ? "" : " -: excluded by parity.");
}
