// SPDX-License-Identifier: GPL-2.0-only
/* Writes the messages that the attack asks for, and finds each one's answer. */
#include "recover/attack.h"

/*
 * The gaps grow as fast as they can while a polynomial through the earlier
 * probes still predicts the next one to about 20, well inside a wrap of 256.
 */
const uint8_t probes[PROBES] = { 0,   1,   2,	3,   4,	  5,   7,   9,
				 12,  15,  18,	21,  25,  29,  33,  37,
				 42,  47,  53,	60,  68,  77,  87,  99,
				 113, 129, 147, 168, 190, 212, 234, 255 };

static const char sentence[] =
	"The attack was not shown this message, and has read it all the same.";

struct question {
	size_t position;
	uint8_t value;
};

static struct question question_of(size_t message)
{
	size_t later = message - MESSAGES_FOR(1);

	if (message < MESSAGES_FOR(1))
		return (struct question){ 0, message - ZEROS_MESSAGE };
	return (struct question){ 1 + later / (PROBES - 1),
				  probes[1 + later % (PROBES - 1)] };
}

uint8_t *write_questions(size_t count)
{
	uint8_t *messages = allocate(count, MESSAGE_SIZE);

	memcpy(messages + SENTENCE_MESSAGE * MESSAGE_SIZE, sentence,
	       sizeof(sentence));
	for (size_t i = ZEROS_MESSAGE; i < count; i++) {
		struct question question = question_of(i);

		messages[i * MESSAGE_SIZE + question.position] = question.value;
	}
	return messages;
}

size_t answered_positions(const struct answers *answers)
{
	return question_of(answers->count).position;
}

const uint8_t *answer_to(const struct answers *answers, size_t position,
			 uint8_t value)
{
	size_t message = ZEROS_MESSAGE + value;

	if (position && value) {
		const uint8_t *probe = memchr(probes, value, PROBES);

		message = MESSAGES_FOR(position) + (probe - probes) - 1;
	}
	return answers->data + message * MESSAGE_SIZE;
}

size_t first_stray_answer(const struct answers *answers)
{
	const uint8_t *zeros = answer_to(answers, 0, 0);

	for (size_t i = ZEROS_MESSAGE; i < answers->count; i++) {
		const uint8_t *answer = answers->data + i * MESSAGE_SIZE;
		struct question question = question_of(i);
		size_t at = question.position;

		if (memcmp(answer, zeros, at) ||
		    (uint8_t)(answer[at] - zeros[at]) != question.value)
			return i;
	}
	return 0;
}
