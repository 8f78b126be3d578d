// SPDX-License-Identifier: GPL-2.0-only
/* Holds a table of results, and writes it as text, HTML, JSON, CSV or LaTeX. */
#include <ctype.h>

#include "page/page.h"

#define MISSING "n/a"
#define TEXT_WIDTH 100
#define GAP 2
/* In LaTeX, a column of more characters than this is broken into lines. */
#define LONG_COLUMN 36
/* An article's line holds about this many characters. */
#define LATEX_LINE 66

struct table {
	const char *id;
	/* The header is row 0. */
	size_t rows, columns;
	char **cells;
	/* Each row has a tone, if the table has verdicts. */
	enum tone *tones;
};

static const char *cell(const struct table *table, size_t row, size_t column)
{
	return table->cells[row * table->columns + column];
}

static size_t count_cells(const char *line)
{
	size_t count = 1;

	for (; *line; line++)
		count += *line == '\t';
	return count;
}

void table_row(struct table *table, const char *format, ...)
{
	size_t first = table->rows * table->columns;
	char *line, *rest;
	va_list args;

	va_start(args, format);
	line = new_string_va(format, args);
	va_end(args);
	if (count_cells(line) != table->columns)
		die("bug: a row does not fit the table '%s'", table->id);

	table->cells = reallocate(table->cells, first + table->columns,
				  sizeof(*table->cells));
	rest = line;
	for (size_t i = 0; i < table->columns; i++) {
		const char *text = strsep(&rest, "\t");
		bool missing = !strcmp(text + (*text == '-'), "nan");

		table->cells[first + i] = new_string("%s",
						     missing ? MISSING : text);
	}
	table->rows++;
	free(line);
}

struct table *table_new(const char *id, const char *header)
{
	struct table *table = allocate(1, sizeof(*table));

	table->id = id;
	table->columns = count_cells(header);
	table_row(table, "%s", header);
	return table;
}

void table_judge(struct table *table, enum tone tone)
{
	table->tones = reallocate(table->tones, table->rows, sizeof(tone));
	table->tones[table->rows - 1] = tone;
}

/* Formats a sentence, with "n/a" for each NaN in it. The caller frees it. */
static __attribute__((__format__(printf, 1, 0))) char *sentence(
	const char *format, va_list args)
{
	char *text = new_string_va(format, args), *out = text;

	for (const char *in = text; *in;) {
		const char *word = in + (*in == '-');

		if (strncmp(word, "nan", 3) != 0 || isalpha(word[3]) ||
		    (out > text && isalpha(out[-1]))) {
			*out++ = *in++;
			continue;
		}
		in = word + 3;
		out = mempcpy(out, MISSING, strlen(MISSING));
	}
	*out = '\0';
	return text;
}

void table_claim(struct table *table, const char *claim, const char *expected,
		 struct verdict verdict, const char *format, ...)
{
	char *measured;
	va_list args;

	va_start(args, format);
	measured = sentence(format, args);
	va_end(args);
	table_row(table, "%s\t%s\t%s\t%s", claim, expected, measured,
		  verdict.words);
	table_judge(table, verdict.tone);
	free(measured);
}

/* Returns the row that people see at @place, once sorted by tone. */
static size_t shown_row(const struct table *table, size_t place)
{
	if (!table->tones || !place)
		return place;
	for (enum tone tone = 0; tone < TONES; tone++)
		for (size_t row = 1; row < table->rows; row++)
			if (table->tones[row] == tone && !--place)
				return row;
	die("bug: a row of the table '%s' has no verdict", table->id);
}

void table_free(struct table *table)
{
	for (size_t i = 0; i < table->rows * table->columns; i++)
		free(table->cells[i]);
	free(table->cells);
	free(table->tones);
	free(table);
}

/* Only a number in a form that JSON allows counts. */
static bool is_number(const char *text)
{
	const char *digits = text + (*text == '-');
	char *end;

	if (!isdigit(digits[0]) || (digits[0] == '0' && isalnum(digits[1])))
		return false;
	strtod(text, &end);
	return !*end && isdigit(end[-1]);
}

static bool is_missing(const char *text)
{
	return !strcmp(text, MISSING);
}

static bool is_numeric_column(const struct table *table, size_t column)
{
	for (size_t row = 1; row < table->rows; row++) {
		const char *text = cell(table, row, column);

		if (!is_number(text) && !is_missing(text))
			return false;
	}
	return true;
}

static int column_width(const struct table *table, size_t column)
{
	size_t width = 0;

	for (size_t row = 0; row < table->rows; row++)
		width = max_size(width, strlen(cell(table, row, column)));
	return width;
}

static void put_grid(const struct table *table, FILE *file)
{
	for (size_t row = 0; row < table->rows; row++) {
		for (size_t column = 0; column < table->columns; column++) {
			int width = column_width(table, column);

			if (!is_numeric_column(table, column))
				width = column + 1 < table->columns ? -width :
								      0;
			fprintf(file, "%*s%*s", GAP, "", width,
				cell(table, shown_row(table, row), column));
		}
		fputc('\n', file);
	}
}

static void put_records(const struct table *table, FILE *file)
{
	for (size_t place = 1; place < table->rows; place++) {
		size_t row = shown_row(table, place);

		fprintf(file, "%*s%s\n", GAP, "", cell(table, row, 0));
		for (size_t column = 1; column < table->columns; column++)
			fprintf(file, "%*s%s: %s\n", 3 * GAP, "",
				cell(table, 0, column),
				cell(table, row, column));
	}
}

void table_put_text(const struct table *table, FILE *file)
{
	int width = 0;

	for (size_t column = 0; column < table->columns; column++)
		width += GAP + column_width(table, column);
	if (width <= TEXT_WIDTH)
		put_grid(table, file);
	else
		put_records(table, file);
}

static void put_html_cell(const struct table *table, size_t row, size_t column,
			  FILE *file)
{
	const char *tag = row ? "td" : "th";

	fprintf(file, "<%s", tag);
	if (is_numeric_column(table, column))
		fputs(" class=\"number\"", file);
	/* A narrow screen shows a row of verdicts as a card, without the header. */
	if (table->tones && row) {
		fputs(" data-heading=\"", file);
		put_html(file, cell(table, 0, column));
		fputc('"', file);
	}
	fputc('>', file);
	put_html(file, cell(table, row, column));
	fprintf(file, "</%s>", tag);
}

void table_put_html(const struct table *table, FILE *file)
{
	static const char *const classes[TONES] = {
		[TONE_BAD] = "bad",
		[TONE_UNDECIDED] = "undecided",
		[TONE_GOOD] = "good",
	};
	/* A verdict leads its row. */
	size_t first = table->tones ? table->columns - 1 : 0;

	fprintf(file, "<div class=\"scroll\"><table id=\"%s\"%s>\n", table->id,
		table->tones ? " class=\"verdicts\"" : "");
	for (size_t place = 0; place < table->rows; place++) {
		size_t row = shown_row(table, place);

		if (table->tones && row)
			fprintf(file, "<tr class=\"%s\">",
				classes[table->tones[row]]);
		else
			fputs("<tr>", file);
		for (size_t i = 0; i < table->columns; i++)
			put_html_cell(table, row, (first + i) % table->columns,
				      file);
		fputs("</tr>\n", file);
	}
	fputs("</table></div>\n", file);
}

static void put_json_value(FILE *file, const char *text)
{
	if (is_missing(text))
		fputs("null", file);
	else if (is_number(text))
		fputs(text, file);
	else
		put_json_string(file, text);
}

void table_put_json(const struct table *table, FILE *file)
{
	fprintf(file, "  \"%s\": [", table->id);
	for (size_t row = 1; row < table->rows; row++) {
		fputs(row > 1 ? ",\n    {" : "\n    {", file);
		for (size_t column = 0; column < table->columns; column++) {
			fputs(column ? ", " : "", file);
			put_json_string(file, cell(table, 0, column));
			fputs(": ", file);
			put_json_value(file, cell(table, row, column));
		}
		fputc('}', file);
	}
	fputs("\n  ]", file);
}

static void put_csv(const struct table *table, FILE *file)
{
	for (size_t i = 0; i < table->rows * table->columns; i++) {
		const char *text = table->cells[i];

		if (is_number(text))
			fputs(text, file);
		else if (!is_missing(text))
			put_csv_string(file, text);
		fputs((i + 1) % table->columns ? "," : "\r\n", file);
	}
}

static void put_latex_value(FILE *file, const char *text)
{
	const char *exponent = strchr(text, 'e');

	if (!is_number(text))
		put_latex(file, text);
	else if (exponent)
		fprintf(file, "$%.*s\\times10^{%ld}$", (int)(exponent - text),
			text, strtol(exponent + 1, NULL, 10));
	else
		fprintf(file, "$%s$", text);
}

/* A word such as an IV or a path cannot be broken, and would stick out. */
static bool wraps(const struct table *table, size_t column)
{
	for (size_t row = 0; row < table->rows; row++)
		for (const char *at = cell(table, row, column); *at; at++)
			if (strcspn(at, " ") > LATEX_LINE / table->columns)
				return false;
	return column_width(table, column) > LONG_COLUMN;
}

static void put_tabular(const struct table *table, FILE *file)
{
	fputs("% This needs \\usepackage{graphicx}. It shrinks if wider than the line.\n"
	      "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
	      "\\begin{tabular}{",
	      file);
	for (size_t column = 0; column < table->columns; column++) {
		if (wraps(table, column))
			fprintf(file, "p{%.2f\\linewidth}",
				1.0 / table->columns);
		else
			fputc(is_numeric_column(table, column) ? 'r' : 'l',
			      file);
	}
	fputs("}\n\\hline\n", file);
	for (size_t i = 0; i < table->rows * table->columns; i++) {
		put_latex_value(file, table->cells[i]);
		fputs((i + 1) % table->columns ? " & " : " \\\\\n", file);
		if (i + 1 == table->columns)
			fputs("\\hline\n", file);
	}
	fputs("\\hline\n\\end{tabular}}\n", file);
}

void table_save(const struct table *table)
{
	FILE *csv = output_create(TABLES "/%s.csv", table->id);
	FILE *tex = output_create(TABLES "/%s.tex", table->id);

	put_csv(table, csv);
	put_tabular(table, tex);
	output_close(csv);
	output_close(tex);
}
