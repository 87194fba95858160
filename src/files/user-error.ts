/** portent cannot do its job with this input. The message is one line that names the cause. */
export class UserError extends Error {
  override readonly name = "UserError";
}
