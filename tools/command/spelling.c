/* What a mistyped word may have meant. */
#include "command.h"

#include <ctype.h>
#include <string.h>

/* No name is longer. One slip is forgiven in any word, and another in one of so many letters. */
enum { LONGEST = 32, LETTERS_FOR_TWO_SLIPS = 6, SHORTEST_ABBREVIATION = 3 };

static int least(int a, int b) { return a < b ? a : b; }

static bool alike(char typed, char letter) {
  return (typed == '_' ? '-' : tolower((unsigned char)typed)) == letter;
}

/* How many letters are missing, added, wrong, or swapped with their neighbour. */
static int slips(const char *typed, int length, const char *name) {
  int table[LONGEST + 1][LONGEST + 1] = {0}, letters = (int)strlen(name);
  for (int i = 0; i <= length; i++)
    for (int j = 0; j <= letters; j++) {
      table[i][j] = i == 0 || j == 0
                        ? i + j
                        : least(least(table[i - 1][j], table[i][j - 1]) + 1,
                                table[i - 1][j - 1] + !alike(typed[i - 1], name[j - 1]));
      if (i > 1 && j > 1 && alike(typed[i - 1], name[j - 2]) && alike(typed[i - 2], name[j - 1]))
        table[i][j] = least(table[i][j], table[i - 2][j - 2] + 1);
    }
  return table[length][letters];
}

const char *suggestion(const char *typed, const char *prefix, const char *const *names, int count) {
  static char text[2 * LONGEST];
  int length = (int)strcspn(typed, "="), fewest = length < LETTERS_FOR_TWO_SLIPS ? 2 : 3;
  text[0] = '\0';
  for (int i = 0; i < count && length <= LONGEST; i++) {
    bool abbreviated =
        length >= SHORTEST_ABBREVIATION && strncmp(typed, names[i], (size_t)length) == 0;
    int own = least(slips(typed, length, names[i]), abbreviated ? 1 : LONGEST);
    if (own < least(fewest, length)) {
      fewest = own;
      snprintf(text, sizeof text, " (did you mean %s%s?)", prefix, names[i]);
    }
  }
  return text;
}
