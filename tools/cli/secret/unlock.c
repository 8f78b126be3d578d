// SPDX-License-Identifier: GPL-2.0-only
/* Trying a secret, and a password's other spellings. */
#include "normalize.h"
#include "unlock.h"

enum status unlock_exactly(struct container_keys *keys,
			   const struct header *header,
			   const struct secret *secret)
{
	enum status status = container_derive_keys(keys, header, secret->bytes,
						   secret->size);

	if (!status && !header_matches(header, keys))
		return STATUS_WRONG_KEY;
	return status;
}

enum status unlock_with_password(struct container_keys *keys,
				 const struct header *header,
				 const struct secret *password)
{
	enum status status = unlock_exactly(keys, header, password);
	struct secret forms[FORM_NFD + 1] = { 0 };

	for (enum normal_form form = FORM_NFC;
	     form <= FORM_NFD && status == STATUS_WRONG_KEY; form++) {
		status = password_normalize(&forms[form], password, form);
		if (status)
			break;
		/* Each try costs a whole Argon2id, so none is repeated. */
		if (secrets_equal(&forms[form], password) ||
		    (form == FORM_NFD &&
		     secrets_equal(&forms[form], &forms[FORM_NFC])))
			status = STATUS_WRONG_KEY;
		else
			status = unlock_exactly(keys, header, &forms[form]);
	}
	secret_free(&forms[FORM_NFC]);
	secret_free(&forms[FORM_NFD]);
	return status;
}
