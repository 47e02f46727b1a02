package org.cryptview.it.harness;

import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Makes a test wait for its turn. For each test that waits for the kernel JUnit starts another, and each further {@link Sandbox}
 * has JVMs to warm up.
 *
 * <p>It is a condition because JUnit asks those before it starts a test's clock, so the report of times leaves the wait out.
 */
public final class FewTestsAtOnce implements ExecutionCondition {
    private static final Semaphore TURNS = new Semaphore(Integer.getInteger("tests.at.once", 1), true);

    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        boolean isSingleTest = context.getTestInstance().isPresent();
        if (isSingleTest) {
            TURNS.acquireUninterruptibly();
            AutoCloseable endOfTurn = TURNS::release;
            context.getStore(ExtensionContext.Namespace.GLOBAL).put(FewTestsAtOnce.class, endOfTurn);
        }
        return ConditionEvaluationResult.enabled("it has its turn");
    }
}
