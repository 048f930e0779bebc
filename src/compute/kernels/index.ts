// AssemblyScript. These kernels work in place in the tfjs backend's memory, so they may use no static data, heap or
// standard library. Each takes (part, parts, scratch, …): it does its share of the work, with scratch of its own,
// and sums in an order that does not depend on `parts`. A `usize` is an address or a distance in bytes.
// Matrices are row-major and numbers f32, unless a kernel says otherwise; `dX` is the gradient of `x`, in its shape.
export { lstmBackward, lstmForward, lstmGradients } from './lstm';
export { activationBackward, activationForward } from './activation';
export { crf } from './crf';
export { crossEntropyBackward, crossEntropyForward } from './cross-entropy';
export { denseBackward, denseForward } from './dense';
export { dropEntries } from './drop-entries';
export { dropout } from './dropout';
export { linearLoss, sumSlices } from './linear-loss';
export { adamStep } from './adam';
export { sparseAdagradStep } from './sparse-adagrad';
export { quantizedProduct } from './quantized-product';
export { sparseProduct } from './sparse-product';
export { sumOfSquares } from './sum-of-squares';
