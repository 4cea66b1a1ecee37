(** Truthfulness in expectation. Because the mean is exact, an agent's expected utility is the true welfare
    of x, less a term that no report moves, over α(1+ε). The truth makes x maximise that welfare. *)
From Refimpl Require Import Formulas Basics.Lotteries Mechanism.Payments.

Lemma expected_value n l x s u : equal n (mean l) (over x s) ->
  expect l (fun y => dot n u (point y)) == / s * dot n u x.
Proof. intros exact. rewrite expect_dot, <- dot_over. termwise. now rewrite (exact k Hk). Qed.

Lemma expected_utility n R value others report x z l alpha eps :
  solved n R others report x z -> equal n (mean l) (over x (alpha * (1 + eps))) ->
  expect l (utility payment n value others report x z) ==
  dot n value x / (alpha * (1 + eps)) - expected_payment (price n others report x z) alpha eps.
Proof.
  intros (share & _ & total & pays)%payment_is_a_share exact. unfold expected_payment. rewrite <- total.
  rewrite (expect_eq l _ (fun y => 1 * dot n value (point y) + - share * dot n report (point y)))
    by (intros; unfold utility; rewrite pays; ring).
  rewrite expect_linear, !(expected_value n l x _ _ exact). unfold Qdiv. ring.
Qed.

Theorem truthful_in_expectation : Statements.truthful_in_expectation payment.
Proof.
  intros n R alpha eps others value x z l lie x' z' l' s scale%Qinv_lt_0_compat truth exact lying exact'.
  rewrite (expected_utility _ _ _ _ _ _ _ _ _ _ truth exact).
  rewrite (expected_utility _ _ _ _ _ _ _ _ _ _ lying exact').
  destruct truth as (_ & _ & [_ best] & [Hz _]), lying as (_ & _ & [Hx' _] & [_ best']).
  specialize (best x' Hx'). specialize (best' z Hz). rewrite !dot_plus in best.
  unfold expected_payment, Qdiv. cbv zeta. fold s. rewrite !price_is. nra.
Qed.
