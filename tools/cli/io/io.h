/* SPDX-License-Identifier: GPL-2.0-only */
/* Files, pipes and the terminal. */
#ifndef CLI_IO_H
#define CLI_IO_H

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include "basics.h"
#include "format/armor.h"
#include "secret/secret.h"

/* Reports errno, and has the value STATUS_SYSTEM. */
#define fail_errno(verb, name) \
	fail(STATUS_SYSTEM, "cannot %s %s: %s", verb, name, strerror(errno))

/* file.c: open files, and whole reads and writes on them. */

#define NO_CANCEL (-1)

struct file {
	int fd;
	const char *name; /* for messages */
	struct stat stat;
};

/* No path, or "-", stands for standard input or output. */
bool path_is_standard(const char *path);

enum status file_adopt(struct file *file, int fd, const char *name);
enum status file_open_input(struct file *file, const char *path);

/* Leaves the standard streams open. @file need not have been opened. */
void file_close(struct file *file);

/* Tells whether using one file would use up or overwrite the other. */
bool same_data(const struct stat *a, const struct stat *b);

/* Tells whether @now is the file of @then, and has not been written since. */
bool same_contents(const struct stat *then, const struct stat *now);

/* Returns the bytes from the current position to the end, or SIZE_UNKNOWN. */
uint64_t file_remaining(const struct file *file);

/* Drops @size bytes, and any empty entries, from the front of a vector. */
void iov_consume(struct iovec **iov, size_t *count, size_t size);

/*
 * Fills @iov, short only at the end of the file, and spoils its entries. Gives
 * the count, or -1 and errno: ECANCELED once @cancel_fd has become readable.
 */
ssize_t file_readv(const struct file *file, struct iovec *iov, size_t count,
		   int cancel_fd);

/* This is like file_readv(), but reads only once: from a terminal, one line. */
ssize_t file_read_once(const struct file *file, const struct iovec *iov,
		       size_t count, int cancel_fd);

enum status file_read(const struct file *file, void *data, size_t room,
		      size_t *size);

/* Writes all of @iov, and spoils its entries. */
enum status file_writev(const struct file *file, struct iovec *iov,
			size_t count);

/* input.c: a file that can be looked ahead in, with any armor taken off. */

/* An input begins zeroed. */
struct input {
	struct file file;
	uint64_t delivered;

	uint8_t *ahead; /* from next to end: read, but not yet delivered */
	size_t next, end;
	bool ended; /* the file has no more to give */

	bool typed; /* the file is a terminal */
	bool line_cut; /* the terminal may have dropped the end of a long line */

	bool armored;
	struct armor_reader armor;
	uint8_t *text;
};

enum status input_open(struct input *input, const char *path);
void input_close(struct input *input);

/* Brings up to @size bytes into ahead. Nothing may have been read yet. */
enum status input_peek(struct input *input, size_t size);

/* Finds and checks a container's header, armored or not, as the first read. */
enum status input_read_header(struct input *input, struct header *header);

/* Reads as file_readv() does. Damaged input ends early: see input_check(). */
ssize_t input_readv(struct input *input, struct iovec *iov, size_t count,
		    int cancel_fd);

/* After a short read, these tell whether the input ended well, and why not. */
bool input_complete(const struct input *input);
enum status input_check(const struct input *input);

/* These tell what the text so far holds besides the armor that is read. */
bool input_has_other_text(const struct input *input);
bool input_has_other_message(const struct input *input);

/* Returns the number of bytes still to be delivered, or SIZE_UNKNOWN. */
uint64_t input_remaining(const struct input *input);

/* Returns the next byte's place in the file, or -1 if it cannot be sought. */
off_t input_tell(const struct input *input);
bool input_seek(struct input *input, off_t position);

/* replace.c: what it takes for a new file to stand in for an old one. */

/*
 * Keeps other runs of the command from replacing @path, until @old is closed.
 * @old comes with its name and its stat filled in.
 */
enum status replace_lock(struct file *old, const char *path);

/*
 * Gives the file @fd the owner, group and extended attributes of @old, which is
 * at @path, and unless it is @secret the mode and ACL too. Otherwise it refuses.
 */
enum status replace_inherit(int fd, const struct file *old, const char *path,
			    bool secret);

/* output.c: a file that appears whole or not at all, or else a stream. */

struct output_rules {
	bool force; /* may replace a file, or write over a disk */
	bool in_place; /* replaces the input, unless that changes meanwhile */
	bool binary; /* must not reach a terminal */
	bool secret; /* 0600, whatever the umask or a replaced file says */
	mode_t mode; /* of a new file, before the umask */
	/* These files are never written over. Any may be NULL. */
	const struct file *input, *keys[2];
};

struct output {
	struct file file;
	struct file old; /* what it replaces, locked; has a name only if any */
	const struct file *source; /* the input, if that is what it replaces */
	bool force;
	bool keep_old; /* the input was empty: set aside what this replaces */
	char *path; /* with links resolved; NULL for a stream */
	const char *base; /* its last component */
	int directory;
	off_t written, flushed;
};

/* Only one output may be open. Call output_finish() even if this fails. */
enum status output_open(struct output *output, const char *path,
			const struct output_rules *rules);

enum status output_writev(struct output *output, struct iovec *iov,
			  size_t count);
enum status output_write(struct output *output, void *data, size_t size);

/* Takes back all but the first @size bytes that were written, if it can. */
bool output_rewind(struct output *output, off_t size);

/* Publishes the file if @status is STATUS_OK, and otherwise discards it. */
enum status output_finish(struct output *output, enum status status);

/* This is safe in a signal handler. */
void output_remove_temporary(void);

/* writer.c: what happens to bytes on their way to the output. */

enum writing {
	WRITE_BYTES,
	WRITE_ARMOR,
	WRITE_ONLY_TEXT, /* refuses what would upset a terminal */
};

/* A writer begins zeroed, but for its first two fields. */
struct writer {
	struct output *output;
	enum writing writing;

	struct armor_writer armor;
	size_t text_size;
	char text[64 << 10];
};

/* Spoils the entries of @iov. */
enum status writer_writev(struct writer *writer, struct iovec *iov,
			  size_t count);

/* Call this only after success, so that armor cut short has no END line. */
enum status writer_end(struct writer *writer);

/* terminal.c: reading lines from the terminal without showing them. */

/*
 * Reads into @line, which has @room. From the first question until
 * terminal_release(), the terminal is this program's and its echo is off.
 */
enum status terminal_ask(const char *question, struct secret *line,
			 size_t room);

/*
 * Puts the terminal back, if it was taken. What was typed unseen since the last
 * answer may be the password again, which the shell would run and remember. So
 * only a caller that reads the terminal next may ask to keep it.
 */
void terminal_release(bool keep_typed);

/* Puts the terminal back, and is safe in a signal handler. */
void terminal_abandon(void);

#endif
