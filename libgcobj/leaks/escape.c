#include "leaks/escape.h"

void
gc_escape_for_terminal (GString *text, const char *bytes)
{
  g_autofree char *valid = g_utf8_make_valid (bytes, -1);

  for (const char *position = valid; *position != '\0'; position = g_utf8_next_char (position))
    {
      gunichar c = g_utf8_get_char (position);
      GUnicodeType type = g_unichar_type (c);

      /* Among the format characters are those that reverse the direction of a line. */
      if (type == G_UNICODE_CONTROL)
        g_string_append_printf (text, "\\x%02x", c);
      else if (type == G_UNICODE_FORMAT || type == G_UNICODE_LINE_SEPARATOR ||
               type == G_UNICODE_PARAGRAPH_SEPARATOR)
        g_string_append_printf (text, "\\u%04x", c);
      else
        g_string_append_unichar (text, c);
    }
}

void
gc_escape_for_json (GString *json, const char *bytes)
{
  g_autofree char *valid = bytes != NULL ? g_utf8_make_valid (bytes, -1) : NULL;
  g_autofree gunichar2 *units =
      valid != NULL ? g_utf8_to_utf16 (valid, -1, NULL, NULL, NULL) : NULL;

  if (units == NULL)
    {
      g_string_append (json, "null");
      return;
    }

  g_string_append_c (json, '"');
  for (const gunichar2 *unit = units; *unit != 0; unit++)
    if (*unit == '"' || *unit == '\\')
      g_string_append_printf (json, "\\%c", *unit);
    else if (*unit < ' ' || *unit > '~')
      g_string_append_printf (json, "\\u%04x", *unit);
    else
      g_string_append_c (json, (char) *unit);
  g_string_append_c (json, '"');
}
