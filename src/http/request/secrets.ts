/** Whether a field's name says that it holds a password. */
export function isPassword(name: string): boolean {
  return /pass[_-]?(word|wd|phrase|code)|^pass$|pwd/i.test(name)
}

/** A password, or a name with the word "secret" or "token" in it: `apiToken`, but not `secretaryId`. */
export function isSecret(name: string): boolean {
  const words = name.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/)
  return isPassword(name) || words.some((word) => /(secret|token)$|^secretkey$/i.test(word))
}
