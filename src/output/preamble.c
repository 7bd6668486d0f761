/* A command is taken apart and written anew, its strings in our own quoting, so gnuplot cannot read it
 * differently from how it was checked. */
#include "output/preamble.h"

#include <ctype.h>
#include <string.h>

#include "base/constants.h"

#define WINDOWS "x11 wxt qt aqua windows"
#define SAFE_FUNCTIONS "abs sqrt exp log log10 sin cos tan atan atan2 column sprintf"
#define BEFORE_STRINGS "title t ti tit titl rgb rgbcolor font dt dashtype lc linecolor"

static const char *const safe_settings[] = {
    "title",         "xlabel",    "ylabel",      "x2label",    "y2label",  "cblabel",   "xrange",     "yrange",
    "x2range",       "y2range",   "cbrange",     "xtics",      "ytics",    "x2tics",    "y2tics",     "mxtics",
    "mytics",        "tics",      "grid",        "key",        "logscale", "autoscale", "format",     "label",
    "arrow",         "border",    "style",       "size",       "origin",   "offsets",   "zeroaxis",   "xzeroaxis",
    "yzeroaxis",     "pointsize", "linetype",    "lmargin",    "rmargin",  "tmargin",   "bmargin",    "polar",
    "angles",        "nokey",     "nogrid",      "nologscale", "samples",  "object",    "termoption", "encoding",
    "colorsequence", "boxwidth",  "decimalsign", "timestamp",  "mx2tics",  "my2tics",   "x2zeroaxis", "y2zeroaxis"};

void gnuplot_quote(Buffer *out, const char *text) {
    buffer_add(out, "\"");
    for (; *text; text++) {
        if (*text == '\n')
            buffer_add(out, "\\n");
        else if ((unsigned char)*text < ' ' || strchr("\"'`\\@$#;\x7F", *text))
            buffer_printf(out, "\\0%03o", (unsigned)*text);
        else
            buffer_append(out, text, 1);
    }
    buffer_add(out, "\"");
}

typedef struct {
    enum { WORD, STRING, MARK } kind;
    const char *text;
    bool after_blank;
} Token;

typedef struct {
    LIST(Token) tokens;
    const char *written;
} Command;

/* A quote that is never closed ends with its line. */
static const char *read_string(Arena *arena, const char **at) {
    const char quote = *(*at)++;
    Buffer text = {.arena = arena};
    for (; **at && **at != '\n'; ++*at) {
        const bool doubled = quote == '\'' && (*at)[0] == quote && (*at)[1] == quote,
                   escaped = quote == '"' && **at == '\\' && (*at)[1] && strchr("n\"\\", (*at)[1]);
        if (**at == quote && !doubled)
            break;
        *at += doubled || escaped;
        buffer_append(&text, escaped && **at == 'n' ? "\n" : *at, 1);
    }
    *at += **at == quote;
    return buffer_text(&text);
}

static Command read_command(Arena *arena, const char **at) {
    Command command = {0};
    const char *start = *at += strspn(*at, " \t");
    while (**at && !strchr(";\n#", **at)) {
        Token token = {MARK, NULL, *at > start && strchr(" \t", (*at)[-1])};
        size_t length = 0;
        while (isalnum((unsigned char)(*at)[length]) || (*at)[length] == '_')
            length++;
        if (**at == '\'' || **at == '"') {
            token = (Token){STRING, read_string(arena, at), token.after_blank};
        } else {
            token = (Token){length ? WORD : MARK, arena_text(arena, *at, MAX(length, 1)), token.after_blank};
            *at += MAX(length, 1);
        }
        PUSH(arena, command.tokens, token);
        *at += strspn(*at, " \t");
    }
    command.written = arena_text(arena, start, (size_t)(*at - start));
    if (**at == '#')
        *at += strcspn(*at, "\n");
    *at += **at != '\0';
    return command;
}

/* Numbers, keywords, strings and plain punctuation: no call of a function that is not listed, and no substitution. */
static bool has_plain_arguments(const Command *command, int first) {
    for (int i = first; i < command->tokens.count; i++) {
        const Token *token = &command->tokens.at[i];
        if (token->kind == MARK && !strchr("+-*/.,:()[]$<>?", token->text[0]))
            return false;
        if (token->kind == WORD &&
            (same_name(token->text, "system") || same_name(token->text, "for") || starts_with(token->text, "GPVAL")))
            return false;
        const bool is_called = i + 1 < command->tokens.count && token[1].kind == MARK && token[1].text[0] == '(';
        if (token->kind == WORD && is_called && !is_one_of(token->text, SAFE_FUNCTIONS " using u add"))
            return false;
    }
    return true;
}

static void add_tokens(Buffer *out, const Command *command, int first) {
    for (int i = first; i < command->tokens.count; i++) {
        const Token *token = &command->tokens.at[i];
        if (token->after_blank || i == first)
            buffer_add(out, " ");
        if (token->kind == STRING)
            gnuplot_quote(out, token->text);
        else
            buffer_add(out, token->text);
    }
}

static const char *word_at(const Command *command, int i) {
    return i < command->tokens.count && command->tokens.at[i].kind == WORD ? command->tokens.at[i].text : "";
}

static bool sets_terminal(const Command *command) {
    return is_one_of(word_at(command, 0), "set se") && *word_at(command, 1) &&
           starts_with("terminal", word_at(command, 1));
}

/* The full name of the setting that the command sets, if it is a safe one. */
static const char *safe_setting(const Command *command) {
    const char *name = word_at(command, 1);
    if (sets_terminal(command))
        return is_one_of(word_at(command, 2), WINDOWS) ? "terminal" : NULL;
    for (int i = 0; i < COUNT(safe_settings) && is_one_of(word_at(command, 0), "set se unset") && strlen(name) >= 2;
         i++)
        if (starts_with(safe_settings[i], name))
            return safe_settings[i];
    return NULL;
}

void preamble_add(Buffer *out, const Screening *screening, const char *preamble) {
    Buffer skipped = {.arena = out->arena};
    while (*preamble) {
        const Command command = read_command(out->arena, &preamble);
        if (!command.tokens.count || (sets_terminal(&command) && !screening->has_window))
            continue;
        const char *setting = safe_setting(&command);
        if (setting && has_plain_arguments(&command, 2) && !(screening->trusted && strchr(command.written, '`'))) {
            const bool is_unset = starts_with(word_at(&command, 0), "u");
            buffer_printf(out, "%s %s", is_unset ? "unset" : "set", setting);
            add_tokens(out, &command, 2);
            /* Our own labels switch enhanced text off, and gnuplot remembers that. */
            if (!is_unset && is_one_of(setting, "title xlabel ylabel cblabel") && !strstr(command.written, "noenh"))
                buffer_add(out, " enhanced");
            buffer_add(out, "\n");
        } else if (screening->trusted) {
            buffer_printf(out, "%s\n", command.written);
        } else {
            buffer_join(&skipped, "; ", command.written);
        }
    }
    if (skipped.length)
        diag_warning(
            screening->diag, screening->place,
            "skipped in the preamble, which without --trust may only hold settings that are known to be harmless: %s",
            buffer_text(&skipped));
}

/* Whether the curve that starts at token `first` is a formula in x, and so names no file. */
static bool is_formula(const Command *command, int first) {
    for (int i = first; i < command->tokens.count; i++) {
        const Token *token = &command->tokens.at[i];
        if (token->kind == WORD && is_one_of(token->text, "title notitle with w lt lw lc dt"))
            return i > first;
        if (token->kind == STRING || (token->kind == MARK && strchr("$[", token->text[0])) ||
            (token->kind == WORD && !isdigit((unsigned char)token->text[0]) &&
             !is_one_of(token->text, "x pi abs sqrt exp log log10 sin cos tan atan")))
            return false;
    }
    return first < command->tokens.count;
}

Addition plot_addition(Arena *arena, const Screening *screening, const char *addition) {
    const char *rest = addition;
    Command command = read_command(arena, &rest);
    bool allowed = !rest[strspn(rest, " \t\n")] && has_plain_arguments(&command, 0);
    int depth = 0, style_tokens = command.tokens.count;
    for (int i = 0; i < command.tokens.count; i++) { /* a comma or a stray string could name another file */
        const Token *token = &command.tokens.at[i];
        const char mark = (char)(token->kind == MARK ? token->text[0] : ' ');
        depth += (mark == '(') - (mark == ')');
        const bool starts_curve = mark == ',' && depth <= 0;
        style_tokens = starts_curve ? MIN(style_tokens, i) : style_tokens;
        allowed = allowed && (!starts_curve || is_formula(&command, i + 1)) && !(mark == '.' && i == 0) &&
                  (token->kind != STRING || (i > 0 && is_one_of(word_at(&command, i - 1), BEFORE_STRINGS)));
    }
    if (!allowed && !screening->trusted)
        diag_warning(screening->diag, screening->place,
                     "the addition to the plot command is skipped, as it could run a program or touch a file; --trust "
                     "allows it");
    if (!allowed)
        return (Addition){screening->trusted ? addition : "", ""};
    Buffer style = {.arena = arena}, further = {.arena = arena};
    add_tokens(&further, &command, style_tokens);
    command.tokens.count = style_tokens;
    add_tokens(&style, &command, 0);
    return (Addition){buffer_text(&style), buffer_text(&further)};
}
