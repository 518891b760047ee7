#include "storage/reader/names.h"

#include <string.h>

static const char TIMES[] = "t time times tret", MAYBE_TIMES[] = "u v tau";

/* Words that leave a time what it is, as in "(t - r*)/M" or "coordinate time in M". */
static const char OF_A_TIME[] =
    "m msun mass s ms sec seconds r rs rstar star tortoise ret retarded "
    "coordinate coord cctk code sim simulation physical bondi evolution "
    "in of over the unit units shifted";

static const char COUNTERS[] = "it iter iteration iterations step steps timestep nstep istep cycle "
                               "index idx unnamed row frame count counter sample";
static const char SHORT_COUNTERS[] = "i j k n id no";
static const char ERRORS[] = "err error errors std stddev stderr uncertainty";
static const char LABELS[] = "r radius l ell m lpi x y z ix iy iz tl rl ml c theta";

/* The longer first, for those that are glued to a stem. */
static const struct {
  const char *word;
  kt_meaning meaning;
} PARTS[] = {{"real", KT_MEANS_REAL},
             {"re", KT_MEANS_REAL},
             {"imaginary", KT_MEANS_IMAGINARY},
             {"imag", KT_MEANS_IMAGINARY},
             {"im", KT_MEANS_IMAGINARY}};

static bool is_in_word(char letter) { return kt_is_letter(letter) || kt_is_digit(letter); }

bool kt_next_word(kt_excerpt text, kt_excerpt *word) {
  const char *end = text.start + text.length,
             *start = word->start ? word->start + word->length : text.start;
  while (start < end && !is_in_word(*start))
    start++;
  *word = (kt_excerpt){start, 0};
  while (start + word->length < end && is_in_word(start[word->length]))
    word->length++;
  return word->length > 0;
}

static kt_excerpt before_any(kt_excerpt name, const char *characters) {
  size_t length = name.length > 0;
  while (length < name.length && !strchr(characters, name.start[length]))
    length++;
  return kt_trimmed(name.start, name.start + length, " \t");
}

kt_excerpt kt_name_without_unit(kt_excerpt name) { return before_any(name, "([/"); }

static size_t count_among(kt_excerpt name, const char *list) {
  size_t count = 0;
  for (kt_excerpt word = {0}; kt_next_word(name, &word);)
    count += !list || kt_is_among(word, list);
  return count;
}

/* FNV-1a, over the letters and digits outside `part`. */
static uint64_t stem_of(kt_excerpt name, kt_excerpt part) {
  uint64_t hash = 0;
  for (const char *at = name.start; at < name.start + name.length; at++)
    if ((is_in_word(*at) || *at == '-') && (at < part.start || at >= part.start + part.length))
      hash = (hash ^ (unsigned char)kt_lower(*at)) * 0x100000001b3;
  return hash;
}

static kt_name as_part(kt_excerpt name, bool glued) {
  for (kt_excerpt word = {0}; kt_next_word(name, &word);)
    for (size_t i = 0; i < KT_LENGTH(PARTS); i++) {
      kt_excerpt part = {PARTS[i].word, strlen(PARTS[i].word)};
      if (glued ? word.length <= part.length : word.length != part.length)
        continue;
      kt_excerpt head = {word.start, part.length},
                 tail = {word.start + word.length - part.length, part.length};
      if (kt_same_letters(head, part) || kt_same_letters(tail, part))
        return (kt_name){PARTS[i].meaning, stem_of(name, kt_same_letters(head, part) ? head : tail),
                         glued};
    }
  return (kt_name){0};
}

kt_name kt_name_read(kt_excerpt name) {
  kt_excerpt head = before_any(name, "([");
  size_t others = count_among(head, NULL) - count_among(head, OF_A_TIME);
  if (others == 1 && count_among(head, TIMES))
    return (kt_name){.meaning = KT_MEANS_TIME};
  if (others == 1 && count_among(head, MAYBE_TIMES))
    return (kt_name){.meaning = KT_MEANS_MAYBE_TIME};
  if (count_among(head, ERRORS))
    return (kt_name){.meaning = KT_MEANS_ERROR};
  kt_name part = as_part(name, false);
  if (part.meaning)
    return part;
  if (count_among(head, COUNTERS) || kt_is_among(head, SHORT_COUNTERS))
    return (kt_name){.meaning = KT_MEANS_COUNTER};
  return kt_is_among(kt_name_without_unit(name), LABELS) ? (kt_name){.meaning = KT_MEANS_LABEL}
                                                         : as_part(name, true);
}
