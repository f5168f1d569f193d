const SECRET_WORD =
  /^(?:\w*(?:passw(?:or)?d|passphrase|secret|credential|apikey)s?|\w*token|pass|pwd?|pin|salt|auth|authorization|cookie|dsn)$/;
/** Names of two words. Alone, `key` is an ordinary word. */
const SECRET_PAIR = /\w keys?\b|string data|connection string/;

/** Whether a key or a variable is named like a secret, as `DB_PASSWORD` and `apiKey` are. */
export function isSecretName(name: string): boolean {
  const words = (name.slice(-80).match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase());
  return words.some((word) => SECRET_WORD.test(word)) || SECRET_PAIR.test(words.join(" "));
}

/** The password of an address such as `pg://user:password@host`. */
export const URL_PASSWORD = /(?<=:\/\/[^\s:/@]{0,80}:)[^\s/]+(?=@)/g;
