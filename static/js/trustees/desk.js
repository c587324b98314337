// The trustee's page, served or as one file. It imports nothing, so that it can stand inline.
// The server keeps how far things have come, and the seed is only ever in the trustee's file and
// in this tab. So a closed tab loses nothing but the work in hand.

const POLL_MS = 2000;
const MOST_FILE_BYTES = 10_000;
const STAGES = {
  ballots: "Checking the ballots",
  shuffles: "Checking the shuffles so far",
  decryptions: "Checking the decryptions so far",
  shuffling: "Shuffling",
  decrypting: "Decrypting",
};

const part = (id) => document.getElementById(id);
const served = part("served")?.dataset;

let address = served && new URL(served.path, location).href;
let state; // what the server last said
let file; // the trustee's, once chosen
let made; // the file that this tab made
let keyPrint = ""; // worked out here
let stopped = false;
let busy = false;
let agreed = null; // the phase for which the trustee pressed the button, and the boxes they saw
const seen = new Map(); // by list: what its archive said of itself, and in which phase

class Offline extends Error {}
class FalseBox extends Error {}

// The worker

function startWorker() {
  if (served) return new Worker(served.worker, { type: "module" });
  // A page from a file may not load a module worker, but a plain worker may import modules.
  const load = ({ data: modules }) => {
    const urls = new Map();
    for (const [name, source] of modules) {
      const linked = source.replace(/module:[\w/-]+\.js/g, (found) => urls.get(found));
      urls.set(name, URL.createObjectURL(new Blob([linked], { type: "text/javascript" })));
    }
    import([...urls.values()].at(-1)).catch((error) => postMessage({ refusal: error.message }));
  };
  const worker = new Worker(URL.createObjectURL(new Blob([`onmessage = ${load}`])));
  worker.postMessage(JSON.parse(part("modules").textContent));
  return worker;
}

const answerOf = (worker, Refusal = Error) =>
  new Promise((resolve, reject) => {
    worker.onerror = () => reject(new Error("This browser could not run the calculations."));
    worker.onmessage = ({ data }) => {
      if (data.progress) showWork(STAGES[data.progress.stage], data.progress);
      else if ("refusal" in data) reject(new Refusal(data.refusal));
      else resolve(data);
    };
  });

let worker;
async function ask(call, given, { seed, number, key } = file ?? {}) {
  if (!worker) {
    const started = startWorker();
    await answerOf(started);
    worker = started;
  }
  // The memory holds no secret, and is stored before any message leaves. The file names its place,
  // so that no server can give a trustee an empty one.
  const place = `trustee ${key} ${number}`;
  const before = localStorage.getItem(place);
  worker.postMessage({ call, who: { seed, number, memory: JSON.parse(before) }, given });
  const { value, memory } = await answerOf(worker, given?.archive && FalseBox);
  if (call === "keyMessage" || call === "work") {
    if (localStorage.getItem(place) !== before) {
      throw new Error("This page is at work in another tab too. Close that one, and try again.");
    }
    localStorage.setItem(place, JSON.stringify(memory));
  }
  return value;
}

// The server

async function request(path, body) {
  let response, content;
  try {
    response = await fetch(address + path, { method: body ? "POST" : "GET", body, credentials: "omit" });
    content = new Uint8Array(await response.arrayBuffer());
  } catch {
    throw new Offline();
  }
  if (response.ok) return content;
  if (response.status >= 500) throw new Offline();
  const explained = response.headers.get("Content-Type") === "application/json";
  throw new Error(explained ? readJson(content).refusal : `The server answered ${response.status}.`);
}

const readJson = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

async function refresh() {
  state = readJson(await request(""));
}

const position = (list) => `${list.phase} ${list.shuffled_by} ${list.decrypted_by}`;

let fetched; // Only the last one is kept, since a box may have 100 MB.
async function fetchBox(list) {
  const at = `${list.id} ${position(list)}`;
  if (fetched?.at !== at) {
    showWork(`Fetching the box of “${list.title}”`);
    const content = await request(`${list.id}/`);
    const end = content.indexOf("\n".charCodeAt(0));
    const box = { record: readJson(content.subarray(0, end)), archive: content.subarray(end + 1) };
    const look = await ask("look", box);
    if (look.fingerprint !== list.fingerprint || look.key !== keyPrint) {
      throw new FalseBox("This box is another election’s.");
    }
    seen.set(list.id, { ...look, phase: list.phase });
    fetched = { at, box };
  }
  return fetched.box;
}

// What can be done without asking the trustee

async function advance() {
  if (!address) return;
  await refresh();
  if (!file || stopped || state.stage === "over") return;
  if (state.stage === "key") await makeKey();
  else await openBoxes();
}

async function makeKey() {
  while (state.task && state.task !== "confirm") {
    showWork("Making your part of the key");
    const message = await ask("keyMessage", state);
    if (!message) break;
    await request("key/", message);
    await refresh();
  }
  keyPrint = (await ask("keyState", state)).fingerprint;
}

const dueLists = () => {
  const due = state.lists.filter((list) => list.due);
  const shuffles = due.filter((list) => list.phase === "shuffle");
  return shuffles.length ? shuffles : due;
};

const isSeen = ({ id, phase }) => seen.get(id)?.phase === phase;

// Where this browser cannot vouch that a box is the first, the trustee's note must.
const needsNote = (list) =>
  list.due && list.phase === "decrypt" && isSeen(list) && !seen.get(list.id).remembered;

async function openBoxes() {
  keyPrint ||= (await ask("keyState", state)).fingerprint;
  // A shuffle that another trustee overtook is done again by itself. A refused one is not.
  const refused = state.lists.find((list) => list.problem && agreed?.sent.has(list.id));
  if (refused) throw new Error(`The server refused your work. ${refused.problem}`);
  for (const list of dueLists()) {
    try {
      if (list.phase === agreed?.phase && agreed.boxes.has(list.id)) await work(list);
      else if (!isSeen(list)) await fetchBox(list);
    } catch (error) {
      if (error instanceof FalseBox) error.message = `“${list.title}”. ${error.message}`;
      await refresh();
      const now = state.lists.find(({ id }) => id === list.id);
      if (now.due && position(now) === position(list)) throw error; // else others were quicker
    }
  }
}

async function work(list) {
  const box = await fetchBox(list);
  if (seen.get(list.id).box !== agreed.boxes.get(list.id)) {
    throw new FalseBox("This is a second box: it is not the one whose fingerprint you compared.");
  }
  showWork(list.phase === "shuffle" ? STAGES.shuffling : STAGES.decrypting);
  const given = { ...box, phase: list.phase, elections: agreed.elections, ceremony: state.ceremony };
  // Kept until the server has it, so that a bad connection does not cost the work.
  fetched.message ??= await ask("work", given);
  showWork("Sending your work");
  await request(`${list.id}/`, fetched.message);
  agreed.sent.add(list.id);
  fetched = undefined;
  await refresh();
}

// One thing at a time: a poll and a click never run into each other.

let queue = Promise.resolve();
function run(action) {
  queue = queue.then(async () => {
    try {
      await action?.();
      await advance();
      part("offline").hidden = true;
    } catch (error) {
      if (error instanceof Offline) part("offline").hidden = false;
      else refuse(error);
    }
    busy = false;
    show();
  });
  return queue;
}

function refuse(error) {
  const isFalse = error instanceof FalseBox;
  write("refusal-title", isFalse ? "Do not go on: this box fails its checks" : "This could not be done");
  write("cause", error.message);
  part("if-false").hidden = !isFalse;
  part("if-other").hidden = isFalse;
  part("refusal").hidden = false;
  stopped = Boolean(file);
  agreed = fetched = undefined;
  seen.clear();
  if (!state && !served) address = undefined;
}

let offered; // what the button stood for when it was last shown

const onTrustees = (id, type, action) =>
  part(id).addEventListener(type, (event) => {
    event.preventDefault();
    part("refusal").hidden = true;
    stopped = false;
    const shown = offered;
    run(() => action?.(shown));
  });

// What the trustee does

onTrustees("connect", "submit", () => {
  address = part("address").value.trim().replace(/\/?$/, "/");
  if (!/\/trustee\/[^/]+\/$/.test(address)) {
    throw new Error("This is not your address. It is at the foot of “Your share”, under “Safer”.");
  }
});

onTrustees("again", "click");

onTrustees("make", "click", async () => {
  made ??= {
    what: "A trustee's secret for listbuilder. Never send it to anybody. Destroy it after the count.",
    version: 1,
    title: state.title,
    key: state.key,
    number: state.number,
    address,
    seed: await ask("newSeed"),
  };
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(made, null, 2)], { type: "text/plain" }));
  link.download = `${fileName()}.txt`;
  link.click();
});

const fileName = () => `listbuilder-trustee-${state.key.slice(0, 6)}-${state.number}`;

onTrustees("file", "change", async () => {
  const [chosen] = part("file").files;
  if (!chosen) return;
  const written = chosen.size <= MOST_FILE_BYTES ? await chosen.text() : "";
  part("file").value = "";
  let read;
  try {
    read = JSON.parse(written);
  } catch {
    // It is refused below.
  }
  if (typeof read?.seed !== "string") throw new Error("This is not a trustee’s file.");
  address ??= read.address;
  await refresh();
  if (read.key !== state.key) {
    throw new Error(`This file is for another key. The right one’s name begins with ${fileName()}.`);
  }
  if (read.number !== state.number) throw new Error("This is another trustee’s file.");
  try {
    keyPrint = (await ask("keyState", state, read)).fingerprint;
  } catch (error) {
    throw new Error(`${error.message} If you saved more than one file, choose another.`);
  }
  file = read;
});

onTrustees("confirm", "click", () => request("confirm/", part("to-confirm").textContent));

onTrustees("act", "click", (shown) => {
  const bare = (print) => print.replace(/[\s-]/g, "").toLowerCase();
  const note = bare(part("note").value);
  const other = shown.toNote.find(({ id }) => !note.includes(bare(shown.boxes.get(id))));
  write("other-box", other?.title ?? "");
  part("not-noted").hidden = !other;
  if (other) part("note").focus();
  else agreed = { ...shown, sent: new Set() };
});

part("tracker").addEventListener("input", showTracker);

addEventListener("beforeunload", (event) => {
  if (busy) event.preventDefault();
});

// What the page shows. Whatever comes from the server is only ever text.

function write(id, words) {
  if (part(id).textContent !== words) part(id).textContent = words;
}

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** Leaves alone what has not changed, so that a selection or a screen reader keeps its place. */
function fill(id, children) {
  const next = element("div", "", ...children);
  if (next.innerHTML !== part(id).innerHTML) part(id).replaceChildren(...next.childNodes);
}

function showView(name) {
  for (const view of document.querySelectorAll("[data-view]")) view.hidden = view.dataset.view !== name;
  part("progress").hidden = name !== "busy";
  part("chooser").hidden = Boolean(file) || ["busy", "over"].includes(name);
}

function showWork(words, { done, total } = {}) {
  busy = true;
  write("work", `${words}…`);
  if (total) part("progress").value = done / total;
  else part("progress").removeAttribute("value");
  showView("busy");
}

function show() {
  showView(nextView());
  if (!state) return;
  part("who").hidden = part("overview").hidden = false;
  const { number, trustees, title, threshold } = state;
  write(
    "who",
    `You are trustee ${number} of ${trustees.length} for “${title}”. It takes ${threshold} of you to open the box.`,
  );
  write("file-hint", `Its name begins with ${fileName()}.`);
  const prints = fingerprints();
  part("fingerprints").hidden = prints.length === 0;
  const row = ([name, print]) => element("div", "", element("dt", "", name), element("dd", "to-compare", print));
  fill("prints", prints.map(row));
  fill("trustees", trustees.map(trusteeRow));
  showTracker();
}

function showTracker() {
  const tracker = part("tracker").value.replace(/\s/g, "");
  const found = [...seen.values()].find(({ trackers }) => trackers.includes(tracker));
  part("look-up").hidden = seen.size === 0 || state.stage === "over";
  write("found", tracker && (found ? `It is in the box of “${found.name}”.` : "No box above has this tracker."));
}

function nextView() {
  if (!state) return served ? "" : "connect";
  if (state.stage === "over") return "over";
  if (stopped) return "stopped";
  return state.stage === "key" ? keyView() : boxView();
}

function keyView() {
  if (state.task && !file) return state.task === "join" ? "new" : "file";
  if (state.task === "confirm") {
    write("to-confirm", keyPrint);
    return "confirm";
  }
  if (state.trustees.find(({ number }) => number === state.number).confirmed) {
    return waitView("Your part of the key is made", "You are needed again after voting has closed.");
  }
  const names = state.trustees.filter(({ wanted }) => wanted).map(({ name }) => name).join(", ");
  const then = file ? "This page goes on by itself. Or close it, and" : "You can close this page, and";
  write("others", `It is the turn of: ${names}. ${then} you will get an e-mail when it is your turn.`);
  return "others";
}

function boxView() {
  const due = dueLists();
  if (due.length && !file) return "file";
  if (due.length && due.every(isSeen)) {
    const { phase } = due[0];
    const boxes = due.length > 1 ? `${due.length} boxes` : "box";
    write("act-title", `It is your turn to ${phase}`);
    write("act", `${phase === "shuffle" ? "Shuffle" : "Decrypt"} the ${boxes}`);
    const toNote = due.filter(needsNote);
    part("to-shuffle").hidden = phase !== "shuffle";
    part("to-decrypt").hidden = phase === "shuffle";
    part("by-eye").hidden = toNote.length > 0;
    part("by-note").hidden = toNote.length === 0;
    const problem = due.find((list) => list.problem)?.problem;
    write("last-try", problem ? `The server refused your last try. ${problem}` : "");
    offered = {
      phase,
      toNote,
      boxes: new Map(due.map(({ id }) => [id, seen.get(id).box])),
      elections: state.lists.map(({ fingerprint }) => fingerprint).filter(Boolean),
    };
    return "act";
  }
  const open = state.lists.filter(({ over }) => !over);
  if (open.some(({ checking }) => checking)) {
    return waitView("The server is checking your proof", "In a moment this page shows whether it is taken.");
  }
  const obstacle = open.find((list) => list.obstacle)?.obstacle;
  if (obstacle) return waitView("There is nothing to do yet", obstacle);
  if (open.some(({ phase }) => phase === "shuffle")) {
    return waitView("Your shuffle is taken", "Another trustee must shuffle next. Then you are asked to decrypt.");
  }
  if (open.some(({ phase }) => phase === "decrypt")) {
    return waitView("Your decryption is taken", "Another trustee must decrypt too.");
  }
  return waitView("Enough trustees have decrypted", "The server is putting the decryptions together.");
}

function waitView(title, words) {
  write("wait-title", title);
  write("wait", words);
  return "wait";
}

function fingerprints() {
  const prints = keyPrint ? [["The key", keyPrint]] : [];
  for (const list of state.lists) {
    const look = seen.get(list.id);
    if (list.fingerprint) prints.push([`The election “${look?.name ?? list.title}”`, list.fingerprint]);
    if (look) {
      const ballots = look.trackers.length.toLocaleString("en-GB");
      prints.push([`Its box (ballots: ${ballots})`, needsNote(list) ? "Type it above" : look.box]);
    }
  }
  return prints;
}

function trusteeRow({ number, name, steps, wanted, confirmed }) {
  const badge = (tone, words) => element("span", `badge${tone && ` badge--${tone}`}`, words);
  const badges = [];
  if (state.stage === "key") {
    if (confirmed) badges.push(badge("success", "Done"));
    else badges.push(badge("", `${steps} of 3 steps`));
  }
  for (const [field, words] of [["shuffled_by", "Shuffled"], ["decrypted_by", "Decrypted"]]) {
    const done = state.lists.filter((list) => list[field].includes(number)).length;
    if (done) badges.push(badge("success", state.lists.length > 1 ? `${words}: ${done}` : words));
  }
  if (wanted) badges.push(badge("warning", state.stage === "key" ? "Their turn" : "Can go next"));
  const who = element("div", "", element("bdi", "", name), number === state.number ? " (you)" : "");
  return element("li", "", who, element("div", "cluster", ...badges));
}

async function poll() {
  await run();
  if (state?.stage !== "over") setTimeout(poll, POLL_MS);
}
poll();
