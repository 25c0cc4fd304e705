// An engine writes the static data afresh for each new thread, which would erase whatever a module kept there.

function checksum(): u32 {
  let sum: u32 = 0;
  for (let at = usize(ASC_MEMORY_BASE); at < __data_end; at++) sum = sum * 31 + u32(load<u8>(at));
  return sum;
}

const FIRST_CHECKSUM: u32 = GUARDS ? checksum() : 0;

/** Only builds with guards can tell. */
export function isStaticDataChanged(): bool {
  return GUARDS && checksum() !== FIRST_CHECKSUM;
}
