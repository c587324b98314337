// The voting pages of an ordinary vote. A verifiable one starts from encrypted.js.
import { begin, post } from "./steps.js";

begin(post);
