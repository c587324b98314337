// The candidates that a member has marked in the booklet, by id and in the order of marking.
// No request carries them. base.js removes them when anybody signs out.
import { attempt } from "./saved.js";

// `member` is empty for a reader whom the page does not know.
export function favourites(election, member) {
  const key = `favourites ${election}`;
  const stored = () => attempt(() => JSON.parse(localStorage.getItem(key))) ?? { ids: [] };
  const write = (ids) =>
    attempt(() => {
      if (!ids.length) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify({ member: member || stored().member, ids }));
      return true;
    });

  // The next member at a shared browser does not inherit them, even without a sign-out.
  const { member: owner, ids } = stored();
  const canStore = write(member && owner && owner !== member ? [] : ids);
  return { canStore, read: () => stored().ids, write };
}
