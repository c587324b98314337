// Reads the `.bel` file: a tar of data, and of events in a hash chain.

import { hexHash } from "./group.js";
import { MAX_CREDENTIALS, compact, fields, hex32, parse, require, text, within } from "./wire.js";

const MAX_ARCHIVE_BYTES = 512 * 1024 * 1024;
const MAX_MEMBERS = 4 * MAX_CREDENTIALS;
const BLOCK = 512;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export class Archive {
  events = []; // each { hash, kind, payload }
  #data = new Map();

  /** Checks the hashes and the chain, and nothing of what they mean. */
  constructor(content) {
    within("The archive", () => {
      require(content.length <= MAX_ARCHIVE_BYTES, "It is too large.");
      const start = decoder.decode(content.subarray(0, BLOCK));
      require(start.startsWith("BELENIOS\0"), "It is not a Belenios archive.");
      const timestamp = octal(start.slice(136, 147));
      const [[, header], ...members] = readMembers(content, timestamp);
      const expected = compact({ version: 1, timestamp: String(timestamp) });
      require(decoder.decode(header) === expected, "It is not of version 1.");
      for (const [name, member] of members) this.#take(name, member);
    });
  }

  #take(name, member) {
    const stem = hexHash(member);
    if (name === `${stem}.data.json`) {
      this.#data.set(stem, member);
      return;
    }
    const named = name === `${stem}.event.json`;
    require(named, "A file in it does not have the hash that is its name.");
    const { type, payload } = parse(decoder.decode(member)) ?? {};
    if (payload !== undefined) hex32(payload);
    const event = this.nextEvent(text(type, /^[A-Za-z]{1,20}$/, "type"), payload);
    require(event.hash === stem, "An event does not follow from the one before it.");
    this.events.push(event);
  }

  /** The event that would come next. */
  nextEvent(kind, payload) {
    const event = { parent: this.events.at(-1)?.hash, height: this.events.length, type: kind, payload };
    return { hash: hexHash(compact(event)), kind, payload };
  }

  text(digest) {
    require(this.#data.has(hex32(digest)), "The archive does not hold its data.");
    return decoder.decode(this.#data.get(digest));
  }

  value(digest) {
    return parse(this.text(digest));
  }

  /** The owner, and the hash of what they made. */
  owned(event) {
    return fields(this.value(event.payload), "owner", "payload");
  }
}

function readMembers(content, timestamp) {
  const members = [];
  for (let start = 0; start < content.length; ) {
    require(members.length < MAX_MEMBERS, "It holds too many files.");
    require(start + BLOCK <= content.length, "It is cut short.");
    const header = decoder.decode(content.subarray(start, start + BLOCK));
    const [name, size] = [header.split("\0", 1)[0], octal(header.slice(124, 135))];
    require(header === headerOf(name, size, timestamp), "A header in it is damaged.");
    members.push([name, content.subarray(start + BLOCK, start + BLOCK + size)]);
    start += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
    require(start <= content.length, "It is cut short.");
  }
  return members;
}

function octal(digits) {
  require(/^[0-7]{11}$/.test(digits), "A header in it is damaged.");
  return parseInt(digits, 8);
}

function headerOf(name, size, timestamp) {
  const field = (value, digits) => `${value.toString(8).padStart(digits, "0")}\0`;
  const modeOwnerGroup = field(0o644, 7) + field(0, 7) + field(0, 7);
  const start = name.padEnd(100, "\0") + modeOwnerGroup + field(size, 11) + field(timestamp, 11);
  const plainFile = "0";
  const summed = [...(start + " ".repeat(8) + plainFile)];
  const checksum = summed.reduce((sum, character) => sum + character.charCodeAt(0), 0);
  return `${start}${field(checksum, 6)} ${plainFile}`.padEnd(BLOCK, "\0");
}
