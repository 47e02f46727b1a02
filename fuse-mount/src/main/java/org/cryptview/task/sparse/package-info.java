/** What the copier in and the copier out share: passing on the data of a file, and leaving out its zeros. */
@org.jspecify.annotations.NullMarked
package org.cryptview.task.sparse;
