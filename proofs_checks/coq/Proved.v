(** The programs that Statements.v speaks of, and where each statement is proved. *)
From Refimpl Require Statements.
From Refimpl.Paper Require Lemma1 LineSearch Rounding Algorithm1 Theorem1 Lemma2 Theorem2.
From Refimpl.Paper Require Algorithm2 Theorem3 Pipeline.
From Refimpl Require Verifiers.Greedy Verifiers.Order Mechanism.Payments Mechanism.Truthful Examples.Triangle.
From Refimpl.Checker Require Reading Sound NotVacuous.

Theorem everything : Statements.everything
  Lemma1.extend LineSearch.line_search Rounding.rounded_move Algorithm1.algorithm_1 Theorem2.pad
  Algorithm2.algorithm_2 Pipeline.decompose Greedy.greedy Payments.payment Reading.read Sound.check.
Proof.
  split; [exact Pipeline.exact_decomposition|].
  split; [exact Lemma1.lemma_1|].
  split; [exact LineSearch.line_search_is_best|].
  split; [exact Rounding.rounding_ends|].
  split; [exact Theorem1.theorem_1|].
  split; [exact Theorem1.theorem_1_clipped|].
  split; [exact Lemma2.lemma_2|].
  split; [exact Theorem2.theorem_2|].
  split; [exact Theorem3.theorem_3|].
  split; [exact Greedy.greedy_verifies|].
  split; [exact Order.order_has_lotteries|].
  split; [exact Truthful.truthful_in_expectation|].
  split; [exact Payments.individually_rational|].
  split; [exact Payments.pays_no_one|].
  split; [exact Sound.checker_is_sound|].
  split; [exact Examples.Triangle.triangle_meets_the_hypotheses|].
  split; [exact Examples.Triangle.inexact_mean_permits_a_lie|].
  split; [exact NotVacuous.triangle_is_accepted|].
  exact NotVacuous.triangle_corruptions_are_refuted.
Qed.
