// The one job that the module has in hand.
import { Status } from "../abi/status";
import { fail, takeError } from "../base/errors";
import { continueConverting, startConverting } from "./convert";
import { continueScaling, startScaling } from "./scale";

const enum Job {
  None,
  Converting,
  Scaling,
}

let job: Job = Job.None;

export function dropJob(): void {
  job = Job.None;
}

export function startConversionJob(): Status {
  job = startConverting() ? Job.Converting : Job.None;
  return takeError();
}

export function startScalingJob(plane: i32): Status {
  job = startScaling(plane) ? Job.Scaling : Job.None;
  return takeError();
}

export function continueJob(): Status {
  if (job === Job.Converting) return continueConverting();
  if (job === Job.Scaling) return continueScaling();
  fail(Status.Misuse, ascii("no job has been started"));
  return takeError();
}
