/* Tables as other codes write them. */
#include "harness.h"

#include "analysis/signal.h"
#include "field/data.h"

static const char *written(const char *text) {
  const char *path = scratch_path("table");
  FILE *file = fopen(path, "w");
  fputs(text, file);
  fclose(file);
  return path;
}

/* Six rows, with T, R and I for the time and the parts, and N for a counter. */
enum { ROWS = 6 };
static double time_of(int row) { return 0.5 + 1.25 * row; }
static double complex value_of(int row) { return 3.5 - row * (row - 2.5) + I * (0.25 + row % 3); }

/* The pattern's rows, which a '&' ends, are used in turn. */
static const char *table_of(const char *above, const char *pattern, const char *below) {
  char text[4096];
  kt_format(text, sizeof text, "%s", above);
  const char *at = pattern;
  for (int row = 0; row < ROWS; row++, at = *at ? at + 1 : pattern) {
    for (; *at && *at != '&'; at++)
      if (strchr("TRIN", *at))
        kt_append(text, sizeof text, "%g",
                  *at == 'T'   ? time_of(row)
                  : *at == 'R' ? creal(value_of(row))
                  : *at == 'I' ? cimag(value_of(row))
                               : row);
      else
        kt_append(text, sizeof text, "%c", *at);
    kt_append(text, sizeof text, "\n");
  }
  kt_append(text, sizeof text, "%s", below ? below : "");
  return written(text);
}

static const struct {
  const char *above, *row, *columns, *notice, *below;
} READ[] = {
    {"", .row = "T R"},
    {"", .row = "T R I"},
    {"# 1:iteration 2:time 3:data\n", .row = "N T R"},
    {"# 1:time 2:imag 3:real\n", .row = "T I R"},
    {"# [1]=time [2]=Im [3]=Re\n", .row = "T I R"},
    {"# [1] = cycle\n# [2] = time [M]\n#\n# [3] = mode (2) of psi\n", .row = "N T R"},
    {"# Column 1 = step\n# Column 2 = Coordinate time\n# Column 3 = Re(psi4)\n# Column 4 = "
     "Im(psi4)\n",
     .row = "N T R I"},
    {"# 1: it, 2: t, 3: h_im, 4: h_re\n", .row = "N,T,I,R"},
    {"# u/M:0 Reh/M:1 Imh/M:2 A/M:3\n", .row = "T R I 7"},
    {"# at 12:30 with mass:1\n# column format: 1:it\t2:tl\t3:rl 4:time 5:x 6:data\n"
     "# data columns: 6:phi\n",
     .row = "N\t0\t2 T 1.5 R"},
    {"# iteration 0 time\n# time series of\n# mass = 1\n# u and v\n# M=1 a=0 m=2\n",
     .row = "T R I"},
    {"# error 1e-8\n# some more words\n", .row = "T|R|"},
    {"note|t|re|more\n", .row = "|T|R|"},
    {"t,psi\n", .row = "T,R"},
    {"t,u\n", .row = "T,R"},
    {"psi time\n", .row = "R T"},
    {",t,psi\n", .row = "N,T,R"},
    {"Unnamed: 0,t,psi,error\n", .row = "N,T,R,0.1"},
    {"t,abs,psi4im,psi4re\n", .row = "T,9,I,R"},
    {"t (M)  Re[h (2,2)]  Im[h (2,2)]\n", .row = "T R I"},
    {"# time  imaginary part  real part\n", .row = "T I R"},
    {"# columns: t im re\n", .row = "T I R"},
    {"% (t-r*)/M, im, re\n", .row = "T\tI\tR"},
    {"t,re,im\ns,m,m\n", .row = "T,R,I"},
    {"file,t,re\n", .row = "/a/b,T,R&c,T,R&%d,T,R&!e,T,R"},
    {"file t re\n", .row = "/a/b T R"},
    {"tag,t,re\n", .row = "#a,T,R&run #3,T,R", .notice = "line 2 and 2 more: read as a row"},
    {"t,re,a note\n", .row = "T,R,one; two three&T,R,&T,R,\"x, \"\"y\"\"\"&T,R,#4"},
    {"name;t;re\n", .row = "a, b;T;R"},
    {"t re note\n", .row = "T R restart at step 300&T R&T R ok"},
    {"t\tnote\tre\n", .row = "T\t\tR&T\ta b\tR"},
    {"t\tnote\tre\n", .row = "T\t\tR"},
    {"", .row = "\tT\t\tR\tI"},
    {"t re\n", .row = "T\tR&T\t\tR"},
    {"note,t,re\n", .row = "\"two\nlines\",T,R&\"\n# x\n\n\",T,R&a\"b,T,R"},
    {"\"t\",\"the\nvalue\"\n", .row = "T,R"},
    {"1. Our result\n\n```csv\nt,re,im\n", .row = "T,R,I", .below = "```\n\nSee table 2.\n"},
    {"| t | re |\n|:--|--:|\n", .row = "| T | R |"},
    {"t,z\n", .row = "T,(R+Ij)"},
    {"0,1,2\n", .row = "T,R,I", .notice = "in order"},
    {"x y\n", .row = "T R", .notice = "line 1 names no time"},
    {"", .row = "7 8 T 9 I R", "3,6,5"},
    {",0,1\n", .row = "N,T,R", " 2 , 3 "},
    {"# u/M:0 Reh/M:1 Imh/M:2 t:3\n", .row = "T R I 7", "u,reh,Imh/M"},
    {"a,\"b(2,2)\",c\n", .row = "I,R,T", "c,b(2,2),1"},
    {"a,b,c\n", .row = "I,R,T", "im=a,T=c,re=b"},
    {"t re\n", .row = "T R", .below = "t re\n3 4.5\n4.25 2\n",
     .notice = "dropped 2 rows .. line 9"},
    {"t re\n", .row = "T R", .below = "# 9 1\n", .notice = "line 8: like a row, but skipped"},
    {"```\n", .row = "T R", .below = "```\n9 1\n", .notice = "line 9: like a row, but skipped"},
    {"t,re,x\n", .row = "T,R,\"\n9,9,\"&T,R,a",
     .notice = "line 3 and 2 more: like a row, but within"},
};

/* Two dots stand for any text. */
static void expect_words(const char *text, const char *words) {
  char first[128];
  const char *dots = strstr(words, " .. ");
  kt_format(first, sizeof first, "%.*s", dots ? (int)(dots - words) : 127, words);
  ck_assert_msg(strstr(text, first) && (!dots || strstr(text, dots + 4)), "%s", text);
}

TESTS(a_series_is_read_whole_and_in_its_roles, LENGTH(READ)) {
  kt_signal *signal;
  OK(kt_signal_create_from_columns(table_of(READ[_i].above, READ[_i].row, READ[_i].below),
                                   READ[_i].columns, &signal));
  ck_assert_uint_eq(signal->count, ROWS);
  for (int row = 0; row < ROWS; row++) {
    CLOSE(signal->T[row], time_of(row), 0);
    CLOSE(signal->value[row], strchr(READ[_i].row, 'I') ? value_of(row) : creal(value_of(row)), 0);
  }
  if (READ[_i].notice)
    expect_words(kt_signal_notice(signal), READ[_i].notice);
  else
    ck_assert_str_eq(kt_signal_notice(signal), "");
  kt_signal_free(signal);
}

static const struct {
  const char *above, *row, *columns, *words, *below;
} UNREAD[] = {
    {"", .row = "T R I 7", .words = "--columns .. 1:(0.5 ...) 2:(3.5 ...)"},
    {",0,1\n", .row = "N,T,R", .words = "only count the rows .. --columns"},
    {"# a b c\n", .row = "N T R", .words = "only count the rows .. 1:a 2:b 3:c"},
    {"# first the iteration number, then time and field and so on\n", .row = "N T R",
     .words = "only count the rows"},
    {"# the time, and then the imaginary and the real part of it\n", .row = "T I R",
     .words = "imaginary part before"},
    {"# 1 time\n# 2 imag\n# 3 real\n", .row = "T I R", .words = "imaginary part before"},
    {"# step\n# time\n# phi\n", .row = "N T R", .words = "only count the rows"},
    {"step,value\n", .row = "N,R", .words = "names no time"},
    {"t,amp,phase\n", .row = "T,R,I", .words = "\"amp\" and \"phase\""},
    {"t,re,imm\n", .row = "T,R,I", .words = "not certain"},
    {"t,h22_re,h33_im\n", .row = "T,R,I", .words = "not certain"},
    {"t,a_re,a_im,b_re,b_im\n", .row = "T,R,I,I,R", .words = "twice"},
    {"# u:0 re:1 im:2 t:3\n", .row = "T R I T", .words = "a time twice"},
    {"# 1:time 2:re\n", .row = "T R I", .words = "not certain"},
    {"", .row = "T R step N", .words = "--columns"},
    {"t,re\n", .row = "T,R", "1,3", "column 3 is outside the allowed range 1 to 2"},
    {"t,re\n", .row = "T,R", "0,1", "column 0 is outside"},
    {"t,re\n", .row = "T,R", "t,im", "no column is named \"im\" .. 1:t 2:re"},
    {"t,a,a\n", .row = "T,R,I", "t,a", "more than one column"},
    {"t,re\n", .row = "T,R", "t,1", "chosen twice"},
    {"t re\n", .row = "T R", .below = "3 4.4\n", .words = "line 8: T = 3 is repeated from line 4"},
    {"t re\n", .row = "T R", .below = "3.1 4.5\n", .words = "out of order"},
    {"t,re\n", .row = "T,R", .below = "9\n", .words = "line 8 .. too short"},
    {"t,re\n", .row = "T,R", .below = "9,1,5\n", .words = "line 8 .. too long"},
    {"f,t,re\n", .row = "/a,T,R", .below = "/b,9,nan\n", .words = "line 8: \"nan\" in column 3"},
    {"t\tre\tim\n", .row = "T\tR\tI", .below = "9\t\t1\n", .words = "line 8: \"\" in column 2"},
    {"t,re\n", .row = "(T+1j),R", .words = "T must be real"},
};

TESTS(a_series_that_is_not_certain_is_refused, LENGTH(UNREAD)) {
  kt_signal *signal;
  FAILS(kt_signal_create_from_columns(table_of(UNREAD[_i].above, UNREAD[_i].row, UNREAD[_i].below),
                                      UNREAD[_i].columns, &signal),
        KT_ERROR_FORMAT, "table, line ");
  expect_words(kt_error_message(), UNREAD[_i].words);
}

TESTS(a_malformed_list_of_columns_is_the_arguments_fault, 5) {
  static const char *const lists[] = {"", "1", "1,,2", "1,2,3,4", "1,T=2"};
  kt_signal *signal;
  REFUSED(kt_signal_create_from_columns(table_of("", "T R", NULL), lists[_i], &signal), "columns");
}

TESTS(thousands_may_be_set_apart, 3) {
  static const char *const texts[] = {"t,re\n999.5,1\n\"1,000.0\",2\n\"1,234,567.5\",3\n",
                                      "t,re\n999.5,1\n\"1,000\",2\n\"1,234,567.5\",3\n",
                                      "t;re\n999,5;1\n1.000,0;2\n1.234.567,5;3\n"};
  kt_signal *signal;
  OK(kt_signal_create_from_file(written(texts[_i]), &signal));
  ck_assert(signal->T[0] == 999.5 && signal->T[1] == 1000 && signal->T[2] == 1234567.5);
  kt_signal_free(signal);
}

TEST(a_refusal_names_the_flag_however_long_the_header) {
  char text[4096] = "";
  for (int i = 0; i < 300; i++)
    kt_append(text, sizeof text, i < 100 ? "a_long_name_%d%c" : "%d%c", i,
              i % 100 < 99 ? ' ' : '\n');
  kt_signal *signal;
  FAILS(kt_signal_create_from_file(written(text), &signal), KT_ERROR_FORMAT, "--columns");
  expect_words(kt_error_message(), "2:a_long_name_1 .. (100 in all)");
}

TESTS(data_take_their_columns_by_name_or_by_choice, 5) {
  static const char *const cases[][3] = {{"# 1:step 2:psi_T 3:r 4:psi\n", "N I T R", NULL},
                                         {"", "I T R", "2,3,psi_T=1"},
                                         {"x,f,g,h\n", "T,R,7,I", "r=x,psi=f,psi_T=h"},
                                         {"file,r,psi,psi_T\n", "/a,T,R,I&b,T,R,I", NULL},
                                         {"r psi psi_dot\n", "T R I", "r,psi,psi_T=psi_dot"}};
  kt_data *data;
  OK(kt_data_create_from_columns(0, table_of(cases[_i][0], cases[_i][1], NULL), cases[_i][2],
                                 &data));
  const kt_samples *samples = data->terms->samples;
  ck_assert(samples->count == ROWS && data->terms->r_max == time_of(ROWS - 1));
  for (int row = 0; row < ROWS; row++)
    CLOSE(samples->values[ROWS + row] + I * samples->values[3 * ROWS + row], value_of(row), 0);
  ck_assert_str_eq(kt_data_notice(data), "");
  kt_data_free(data);
}

TEST(a_radius_that_may_be_either_kind_must_be_named) {
  kt_data *data;
  const char *path = written("0.7 1\n0.8 2\n0.9 1\n");
  FAILS(kt_data_create_from_columns(0, path, "1,2", &data), KT_ERROR_FORMAT, "r=1 or R=1");
  OK(kt_data_create_from_columns(0, path, "R=1,2", &data));
  ck_assert(data->terms->r_max == 0);
  kt_data_free(data);
}

static kt_signal *tail_from(double origin) {
  static char text[1 << 15];
  kt_format(text, sizeof text, "step time psi\n");
  for (int i = 1; i <= 600; i++)
    kt_append(text, sizeof text, "%d %.15g %.8g\n", i, origin + 5 * i,
              (1 + 0.8 / i) * pow(5 * i, -3));
  kt_signal *signal;
  OK(kt_signal_create_from_file(written(text), &signal));
  return signal;
}

TESTS(a_shifted_clock_is_pointed_out_and_mended_by_the_origin, 4) {
  double origin = (double[]){4000, -1500, 1e6, -5000}[_i];
  kt_signal *signal = tail_from(origin);
  kt_tail *tail;
  const char *message =
      kt_tail_create(signal, NULL, &tail) == KT_OK ? kt_tail_message(tail) : kt_error_message();
  ck_assert_msg(strstr(message, "--origin"), "%s", message);
  CLOSE(strtod(strstr(message, "about T = ") + strlen("about T = "), NULL), origin, 3);
  kt_tail_free(tail);

  OK(kt_signal_shift(signal, origin));
  OK(kt_signal_truncate(signal, 2800));
  OK(kt_tail_create(signal, signal, &tail));
  CLOSE(kt_tail_exponent(tail), 3, 1e-3);
  ck_assert_ptr_null(strstr(kt_tail_message(tail), "origin"));
  kt_result *result;
  OK(kt_result_create_from_tail(tail, &result));
  ck_assert_str_eq(kt_result_setting(result, "columns"), "T: 2 (time), re: 3 (psi)");
  ck_assert_str_eq(kt_result_setting(result, "check_rows"), "600");
  CLOSE(strtod(kt_result_setting(result, "origin"), NULL), origin, 0);
  kt_result_free(result);
  kt_tail_free(tail);
  kt_signal_free(signal);
}

TEST(a_refused_shift_or_cut_leaves_the_signal_as_it_was) {
  kt_signal *signal = tail_from(0);
  REFUSED(kt_signal_shift(signal, 1e30), "origin = 1e+30");
  REFUSED(kt_signal_shift(signal, NAN), "origin");
  REFUSED(kt_signal_truncate(signal, 7),
          "end = 7 must be at least the second time of the signal, 10");
  REFUSED(kt_signal_truncate(signal, NAN), "end = nan");
  ck_assert(signal->count == 600 && signal->T[0] == 5);
  kt_signal_free(signal);
}
