/*
 * A PKCS#11 module that passes each call on to SoftHSM, and fails as hardware does while a file of the fault's name is
 * in the folder FAULTS. It adds a byte to FAULTS/logins for each login. The build defines FAULTS and SOFTHSM.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef unsigned long ulong;
typedef ulong (*call)(ulong, ulong, ulong, ulong, ulong);

enum { GET_TOKEN_INFO = 6, OPEN_SESSION = 12, CLOSE_SESSION = 13, CLOSE_ALL_SESSIONS = 14, LOGIN = 18 };
enum { FIND_OBJECTS_INIT = 26, SIGN_INIT = 42, SIGN = 43 };
enum { FUNCTION_FAILED = 6, DATA_LEN_RANGE = 0x21, DEVICE_REMOVED = 0x32, PIN_INCORRECT = 0xa0, SESSION_COUNT = 0xb1 };

static struct list { unsigned char version[2]; call at[68]; } *real, ours;
static ulong last_slot, sessions;

#define HAS(fault) (access(FAULTS "/" fault, F_OK) == 0)

static ulong token_info(ulong slot, ulong info, ulong c, ulong d, ulong e) {
  ulong result = real->at[GET_TOKEN_INFO](slot, info, c, d, e);
  if (HAS("keypad")) *(ulong *)(info + 96) |= 1 << 8;
  if (HAS("final-try")) *(ulong *)(info + 96) |= 1 << 17;
  if (HAS("locked")) *(ulong *)(info + 96) |= 1 << 18;
  return result;
}

static ulong open_session(ulong slot, ulong b, ulong c, ulong d, ulong e) {
  last_slot = slot;
  if (HAS("removed")) return DEVICE_REMOVED;
  if (HAS("two-sessions") && sessions++ >= 2) return SESSION_COUNT;
  return real->at[OPEN_SESSION](slot, b, c, d, e);
}

static ulong close_session(ulong a, ulong b, ulong c, ulong d, ulong e) {
  sessions--;
  return real->at[CLOSE_SESSION](a, b, c, d, e);
}

/* With "renumbered", a key's handle leads to another key until it is looked up again. */
static ulong find_objects_init(ulong a, ulong b, ulong c, ulong d, ulong e) {
  unlink(FAULTS "/renumbered");
  return real->at[FIND_OBJECTS_INIT](a, b, c, d, e);
}

static ulong login(ulong a, ulong b, ulong c, ulong d, ulong e) {
  FILE *count = fopen(FAULTS "/logins", "a");
  fputc('.', count);
  fclose(count);
  ulong result = HAS("keypad") || HAS("other-pin") ? PIN_INCORRECT : real->at[LOGIN](a, b, c, d, e);
  return result && HAS("vague") ? FUNCTION_FAILED : result;
}

static ulong sign_init(ulong a, ulong b, ulong c, ulong d, ulong e) {
  if (unlink(FAULTS "/drop-sessions") == 0) real->at[CLOSE_ALL_SESSIONS](last_slot, 0, 0, 0, 0);
  return HAS("removed") ? DEVICE_REMOVED : real->at[SIGN_INIT](a, b, c, d, e);
}

static ulong sign(ulong session, ulong message, ulong length, ulong signature, ulong e) {
  if (HAS("hang")) for (;;) pause();
  if (HAS("short") && length > 256) return DATA_LEN_RANGE;
  ulong result = real->at[SIGN](session, message, length, signature, e);
  if (HAS("garble") || HAS("renumbered")) ((unsigned char *)signature)[40] ^= 1;
  return result;
}

ulong C_GetFunctionList(struct list **list) {
  ulong result = ((ulong (*)(struct list **))dlsym(dlopen(SOFTHSM, RTLD_NOW), "C_GetFunctionList"))(&real);
  memcpy(&ours, real, sizeof ours);
  ours.at[GET_TOKEN_INFO] = token_info;
  ours.at[OPEN_SESSION] = open_session;
  ours.at[CLOSE_SESSION] = close_session;
  ours.at[FIND_OBJECTS_INIT] = find_objects_init;
  ours.at[LOGIN] = login;
  ours.at[SIGN_INIT] = sign_init;
  ours.at[SIGN] = sign;
  *list = &ours;
  return result;
}
