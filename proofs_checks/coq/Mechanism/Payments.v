(** The payments: fractional VCG prices, charged in proportion to what the outcome is worth.
    They never exceed that worth, and are never negative. *)
From Refimpl Require Import Formulas Basics.Lotteries.

(** x is the optimum with the agent, and z the one without. *)
Definition price n (others report x z : vector) : Q :=
  vcg_price (dot n others z) (dot n (plus others report) x) (dot n report x).

Definition payment n (others report x z : vector) (y : outcome) : Q :=
  charge (price n others report x z) (dot n report (point y)) (dot n report x).

(** The price is what the others lose. *)
Lemma price_is n others report x z : price n others report x z == dot n others z - dot n others x.
Proof. unfold price, vcg_price. rewrite dot_plus. ring. Qed.

Lemma price_range n R others report x z : solved n R others report x z ->
  0 <= price n others report x z <= dot n report x.
Proof.
  intros (HR & Hreport & [Hx with_agent] & [Hz without_agent]).
  specialize (with_agent z Hz). specialize (without_agent x Hx). rewrite !dot_plus in with_agent.
  pose proof (dot_nonnegative n report z Hreport (HR z Hz)). rewrite price_is. lra.
Qed.

(** The agent pays one share of its reported value in every outcome. *)
Lemma payment_is_a_share n R others report x z : solved n R others report x z ->
  exists share, 0 <= share <= 1 /\ share * dot n report x == price n others report x z /\
                forall y, payment n others report x z y == share * dot n report (point y).
Proof.
  intros range%price_range. unfold payment, charge. cases.
  - exists 0. repeat split; intros; lra.
  - exists (price n others report x z / dot n report x).
    repeat split; [apply div_nonnegative | apply Qle_shift_div_r | field | intros; field]; lra.
Qed.

Lemma payment_range n R others report x z y : solved n R others report x z ->
  0 <= payment n others report x z y <= dot n report (point y).
Proof.
  intros H. destruct (payment_is_a_share _ _ _ _ _ _ H) as (share & ? & _ & ->).
  assert (0 <= dot n report (point y)) by (apply dot_nonnegative; [apply H | apply point_nonnegative]). nra.
Qed.

Theorem individually_rational : Statements.individually_rational payment.
Proof. intros n R others value x z y H. apply (payment_range _ _ _ _ _ _ y) in H. unfold utility. lra. Qed.

Theorem pays_no_one : Statements.pays_no_one payment.
Proof. intros n R others report x z y H. now apply (payment_range n R). Qed.
