// SPDX-License-Identifier: GPL-2.0-only
/*
 * Gathers text, tables and figures into index.html and results.json, and echoes
 * them to standard output.
 */
#include <sodium.h>

#include "page/page.h"

/* The page begins with this HTML, which has the style sheet. */
static const char page_head[] =
	"<!DOCTYPE html>\n"
	"<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width\">\n"
	"<style>\n"
	"body { font: 16px/1.5 sans-serif; color: #222; background: #fff;\n"
	"  max-width: 1100px; margin: 2em auto; padding: 0 1em }\n"
	"h1 { line-height: 1.2 }\n"
	"h2 { margin-top: 2em; border-bottom: 1px solid #bbb }\n"
	"p, figcaption { max-width: 52em; overflow-wrap: break-word }\n"
	"nav a { margin-right: 1em; display: inline-block }\n"
	"figure { margin: 1.5em 0 }\n"
	"figcaption { color: #555; font-size: 0.9em }\n"
	"img { max-width: 100% }\n"
	/* A shadow at the right edge shows that a table goes on. */
	".scroll { overflow-x: auto; margin: 1em 0; background:\n"
	"  linear-gradient(#fff, #fff) right / 1em 100% no-repeat local,\n"
	"  linear-gradient(to left, #0004, #0000) right / 1em 100% no-repeat }\n"
	"table { border-collapse: collapse; font-size: 0.9em }\n"
	"th, td { padding: 0.25em 0.8em; text-align: left;\n"
	"  vertical-align: top; border-bottom: 1px solid #ddd }\n"
	"th { background: #2040700f }\n"
	".number { text-align: right; white-space: nowrap;\n"
	"  font-variant-numeric: tabular-nums }\n"
	/* Each verdict has a sign too, for those who cannot see its colour. */
	".bad { --ink: #a3140c; --sign: '\\2717\\a0'; background: #fdeceb }\n"
	".undecided { --ink: #6b5200; --sign: '?\\a0'; background: #fff8e1 }\n"
	".good { --ink: #17662e; --sign: '\\2713\\a0' }\n"
	".verdicts td:first-child { color: var(--ink); font-weight: bold;\n"
	"  white-space: nowrap; border-left: 5px solid var(--ink) }\n"
	".verdicts td:first-child::before { content: var(--sign) }\n"
	"@media (max-width: 700px) {\n"
	"  body { margin: 1em auto }\n"
	"  h1 { font-size: 1.5em }\n"
	"  h2 { font-size: 1.25em; margin-top: 1.5em }\n"
	"  th, td { padding: 0.25em 0.5em }\n"
	"  td:first-child:not(.number) { min-width: 7.5em }\n"
	"  .verdicts, .verdicts tbody, .verdicts tr, .verdicts td { display: block }\n"
	"  .verdicts tr:first-child { display: none }\n"
	"  .verdicts tr { margin-bottom: 0.6em; padding: 0.3em 0.2em;\n"
	"    border-left: 5px solid var(--ink) }\n"
	"  .verdicts td, .verdicts td:first-child { border: 0;\n"
	"    padding: 0 0.5em; text-align: left }\n"
	"  .verdicts td:nth-child(2) { font-weight: bold }\n"
	"  .verdicts td:nth-child(n+3)::before { color: #555;\n"
	"    content: attr(data-heading) ': ' }\n"
	"}\n"
	"</style>\n";

#define PAGE_FILE "index.html"
#define RESULTS_FILE "results.json"

/* Raise this when a key of results.json goes or changes its meaning. */
#define RESULTS_FORMAT 1

/* A buffer is a part of the page, which is kept in memory until the end. */
struct buffer {
	FILE *file;
	char *text;
	size_t size;
};

static struct {
	const char *title;
	struct buffer contents, summary, body, json;
	FILE *html;
	unsigned int sections;
	bool echo;
} page;

static void buffer_open(struct buffer *buffer)
{
	buffer->file = open_memstream(&buffer->text, &buffer->size);
	if (!buffer->file)
		die("out of memory");
}

/* Returns the text, which the caller frees. */
static char *buffer_close(struct buffer *buffer)
{
	if (ferror(buffer->file) || fclose(buffer->file))
		die("out of memory");
	return buffer->text;
}

static void buffer_move(struct buffer *buffer, FILE *to)
{
	fputs(buffer_close(buffer), to);
	free(buffer->text);
}

static void buffer_save(struct buffer *buffer, const char *name)
{
	buffer_close(buffer);
	if (output_wanted()) {
		char *path = output_path(name);
		char *unfinished = output_path(".unfinished");

		/* A run that was killed may have left this file behind. */
		output_remove(".unfinished");
		replace_file(path, unfinished,
			     (struct bytes){ (uint8_t *)buffer->text,
					     buffer->size });
		free(unfinished);
		free(path);
	}
	free(buffer->text);
}

static void put_element(FILE *file, const char *tag, const char *text)
{
	fprintf(file, "<%s>", tag);
	put_html(file, text);
	fprintf(file, "</%s>\n", tag);
}

static bool echoing(void)
{
	if (page.echo)
		progress_clear();
	return page.echo;
}

void page_begin(const char *command, const char *title)
{
	/* An older page must not outlive the figures that it was made from. */
	if (output_wanted()) {
		output_remove(PAGE_FILE);
		output_remove(RESULTS_FILE);
	}
	buffer_open(&page.contents);
	buffer_open(&page.summary);
	buffer_open(&page.body);
	buffer_open(&page.json);
	page.title = title;
	page.html = page.body.file;
	page.echo = !output_wanted();
	fprintf(page.json.file, "{\n  \"format\": %d,\n  \"command\": \"%s\"",
		RESULTS_FORMAT, command);
}

static void put_heading(const char *title)
{
	fprintf(page.html, "<h2 id=\"section-%u\">", ++page.sections);
	put_html(page.html, title);
	fputs("</h2>\n", page.html);
	if (echoing())
		printf("\n== %s\n", title);
}

void page_section(const char *title)
{
	put_heading(title);
	fprintf(page.contents.file, "<a href=\"#section-%u\">", page.sections);
	put_html(page.contents.file, title);
	fputs("</a>\n", page.contents.file);
}

void page_summary(const char *title)
{
	page.html = page.summary.file;
	page.echo = true;
	put_heading(title);
}

void page_text(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = new_string_va(format, args);
	va_end(args);
	put_element(page.html, "p", text);
	if (echoing())
		printf("\n%s", text);
	free(text);
}

void page_data(struct table *table)
{
	fputs(",\n", page.json.file);
	table_put_json(table, page.json.file);
	if (output_wanted())
		table_save(table);
	table_free(table);
}

void page_table(struct table *table)
{
	table_put_html(table, page.html);
	if (echoing()) {
		putchar('\n');
		table_put_text(table, stdout);
	}
	page_data(table);
}

void page_picture(struct bytes png, const char *caption)
{
	const int variant = sodium_base64_VARIANT_ORIGINAL;
	size_t room = sodium_base64_encoded_len(png.size, variant);
	char *base64 = allocate(room, 1);

	sodium_bin2base64(base64, room, png.data, png.size, variant);
	fputs("<figure><img alt=\"", page.html);
	put_html(page.html, caption);
	fprintf(page.html, "\" src=\"data:image/png;base64,%s\">\n", base64);
	put_element(page.html, "figcaption", caption);
	fputs("</figure>\n", page.html);
	free(base64);
}

void page_finish(void)
{
	struct buffer whole;

	fputs("\n}\n", page.json.file);
	buffer_save(&page.json, RESULTS_FILE);

	buffer_open(&whole);
	fputs(page_head, whole.file);
	put_element(whole.file, "title", page.title);
	fputs("</head><body>\n", whole.file);
	put_element(whole.file, "h1", page.title);
	fputs("<nav>\n", whole.file);
	buffer_move(&page.contents, whole.file);
	fputs("</nav>\n", whole.file);
	buffer_move(&page.summary, whole.file);
	buffer_move(&page.body, whole.file);
	fputs("</body></html>\n", whole.file);
	buffer_save(&whole, PAGE_FILE);

	if (output_wanted()) {
		char *path = output_path(PAGE_FILE);

		notice("wrote %s", path);
		free(path);
	}
	if (fflush(stdout) || ferror(stdout))
		die("cannot write to standard output");
}
