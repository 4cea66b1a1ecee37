(** Sections 3 and 4 in turn: a lottery whose mean is exactly x*/(α(1+ε)). *)
From Refimpl Require Import Basics.Lotteries Paper.Lemma1 Paper.Algorithm1 Paper.Theorem1.
From Refimpl Require Import Paper.Theorem2 Paper.Algorithm2 Paper.Theorem3.

Definition decompose (how : method) (n : nat) (A : verifier) (alpha : Q) (x : vector) (eps : Q) :=
  let t := over x alpha in
  match algorithm_1 how n (extend n A) t eps with
  | Some (near, _) => option_map fst (algorithm_2 n (pad how n near t eps) (over t (1 + eps)))
  | None => None
  end.

Lemma near_enough_to_pad how n X A alpha x eps : hypotheses n X A alpha x eps ->
  exists l steps, algorithm_1 how n (extend n A) (over x alpha) eps = Some (l, steps) /\
                  distribution X l /\ gaps how n (over x alpha) l <= eps.
Proof.
  intros H. assert (how = Clipped \/ how <> Clipped) as [-> | unclipped] by (destruct how; auto; now right).
  - destruct (theorem_1_clipped n X A alpha x eps H) as (l & steps & ? & ? & ? & _). eauto.
  - destruct (theorem_1 how n X A alpha x eps unclipped H) as (l & steps & ? & ? & near & _).
    apply hoelder in near; [|apply H]. exists l, steps. now destruct how.
Qed.

Theorem exact_decomposition : Statements.exact_decomposition decompose.
Proof.
  intros how n X A alpha x eps H. unfold decompose.
  destruct (near_enough_to_pad how n X A alpha x eps H) as (near & steps & -> & Hnear & small).
  destruct (theorem_2 how n X A alpha x eps near H Hnear small) as [Hpadded dominates].
  destruct H as (HX & Hx & [Halpha _] & Heps).
  assert (sign : nonnegative n (over (over x alpha) (1 + eps))).
  { intros k Hk. repeat apply div_nonnegative; try lra. now apply (proj1 HX x). }
  destruct (theorem_3 n X _ _ HX Hpadded sign dominates) as (l & weakenings & -> & Hl & exact & _).
  exists l. do 2 (split; trivial). intros k Hk. rewrite (exact k Hk). unfold over. field. lra.
Qed.
