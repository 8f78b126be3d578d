// SPDX-License-Identifier: GPL-2.0-only
/* Creates files in the output directory, and escapes text for their formats. */
#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "page/page.h"

static const char *output_directory;

static void make_directories(const char *name)
{
	char *path = output_path(name);

	for (char *end = path + 1;; end++) {
		char separator = *end;

		if (separator && separator != '/')
			continue;
		*end = '\0';
		if (mkdir(path, 0777) && errno != EEXIST)
			die("cannot create %s: %s", path, strerror(errno));
		*end = separator;
		if (!separator)
			break;
	}
	free(path);
}

static bool has_files(const char *path)
{
	DIR *directory = opendir(path);
	struct dirent *entry;
	bool found = false;

	if (!directory && errno == ENOENT)
		return false;
	if (!directory)
		die("%s: %s", path, strerror(errno));
	while (!found && (entry = readdir(directory)))
		found = strcmp(entry->d_name, ".") != 0 &&
			strcmp(entry->d_name, "..") != 0;
	closedir(directory);
	return found;
}

void output_begin(const char *directory, bool force)
{
	if (has_files(directory) && !force)
		die("%s is not empty: name another directory, or add --force to replace the results in it",
		    directory);
	output_directory = directory;
	make_directories(FIGURES);
	make_directories(TABLES);
}

bool output_wanted(void)
{
	return output_directory;
}

char *output_path(const char *name)
{
	return new_string("%s/%s", output_directory, name);
}

void output_remove(const char *name)
{
	char *path = output_path(name);

	if (unlink(path) && errno != ENOENT)
		die("cannot replace %s: %s", path, strerror(errno));
	free(path);
}

FILE *output_create(const char *format, ...)
{
	char *name, *path;
	va_list args;
	FILE *file;

	va_start(args, format);
	name = new_string_va(format, args);
	va_end(args);
	path = output_path(name);
	/* Replace a link, never what it leads to. */
	output_remove(name);
	file = fopen(path, "wx");
	if (!file)
		die("cannot create %s: %s", path, strerror(errno));
	free(path);
	free(name);
	return file;
}

void output_close(FILE *file)
{
	if (ferror(file) || fclose(file))
		die("cannot write in %s: %s", output_directory,
		    strerror(errno));
}

void put_html(FILE *file, const char *text)
{
	for (; *text; text++) {
		if (strchr("&<>\"'", *text))
			fprintf(file, "&#%d;", *text);
		else
			fputc(*text, file);
	}
}

void put_json_string(FILE *file, const char *text)
{
	fputc('"', file);
	for (; *text; text++) {
		if (*text == '"' || *text == '\\' || (uint8_t)*text < ' ')
			fprintf(file, "\\u%04x", *text);
		else
			fputc(*text, file);
	}
	fputc('"', file);
}

void put_csv_string(FILE *file, const char *text)
{
	fputc('"', file);
	/* A spreadsheet would take these for formulas, even within quotes. */
	if (strlen(text) > 1 && strchr("=+-@", *text))
		fputc('\'', file);
	for (; *text; text++) {
		if (*text == '"')
			fputc('"', file);
		fputc(*text, file);
	}
	fputc('"', file);
}

/* Returns whether @text begins with a Latin-1 letter that pdflatex can set. */
static bool is_accented(const char *text)
{
	/* Eth and thorn are missing from its default fonts. */
	return text[0] == '\xc3' && !strchr("\x90\x9e\xb0\xbe", text[1]);
}

void put_latex(FILE *file, const char *text)
{
	for (; *text; text++) {
		if (is_accented(text))
			fprintf(file, "%.2s", text++);
		else if ((uint8_t)*text > '~')
			fprintf(file, "\\texttt{\\symbol{92}}x%02x",
				(uint8_t)*text);
		else if (strchr("#$%&", *text))
			fprintf(file, "\\%c", *text);
		/* Only the typewriter font has all of ASCII in its usual places. */
		else if (strchr("\\{}^_~<>|\"`[*", *text))
			fprintf(file, "\\texttt{\\symbol{%d}}", *text);
		/* Two dashes, quotes, commas or spaces would merge. */
		else if (strchr("-', ", *text) && text[1] == *text)
			fprintf(file, "%c{}", *text);
		else
			fputc(*text, file);
	}
}
