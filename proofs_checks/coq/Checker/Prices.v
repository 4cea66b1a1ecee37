(** The claims that x* is optimal, and that each price is the VCG price. *)
From Coq Require Import String List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix Evidence Optimal.
Import ListNotations.

Lemma is_maximum_ext range f g v w :
  (forall x, f x == g x) -> v == w -> is_maximum range f v -> is_maximum range g w.
Proof.
  intros same equal [(x & ? & ?) above]. split; [exists x | intros y ?]; rewrite <- same, <- equal; auto.
Qed.

Section WithHint.
  Context {hint : Hint}.
  Variable c : certificate.

  Definition objective : table := table_of (flat_map' values (agents c)).

  Lemma objective_is_welfare x : dot (elements objective) x == welfare c x.
  Proof. unfold objective. rewrite dot_table_of, flat_map'_eq. apply sum_flat_map. Qed.

  (** A price says what the most is that the others could get: itself, and what they get at x*. *)
  Definition price_goals (value : Q) (for_price : string -> pair) : list goal :=
    let x := get (table_of (x_star c)) in
    flat_map' (fun a =>
      match pays a with
      | Some p => [{| without := values a; maximum := add (price p) (sub value (dot' (values a) x));
                      proof := for_price (name a) |}]
      | None => []
      end) (agents c).

  Definition expected_payments_follow : bool :=
    let share := / loss c in
    forallb (fun a => match pays a with Some p => Qeq_bool (expected p) (price p * share) | None => true end)
      (agents c).

  Theorem prices_sound ms range value r for_price : describe ms range ->
    proves ms objective (x_star c) value r (price_goals value for_price) = true ->
    expected_payments_follow = true ->
    is_optimal c range value /\ prices_are_VCG c range.
  Proof.
    intros D [optimal goals]%(proves_sound _ _ _ _ _ _ _ D) follow.
    setoid_rewrite objective_is_welfare in optimal. split; [exact optimal|].
    intros a p listed paying. cbv zeta. split.
    - unfold price_goals in goals. rewrite flat_map'_eq in goals. setoid_rewrite in_flat_map in goals.
      eapply is_maximum_ext; [| |apply goals; exists a; rewrite paying; split; [easy | now left]];
        cbn [without maximum].
      + intro x. now rewrite objective_is_welfare.
      + destruct optimal as (_ & -> & _).
        now rewrite add_eq, sub_eq, dot'_eq, (dot_ext _ _ _ (get_table_of _)).
    - unfold expected_payments_follow in follow. rewrite forallb_forall in follow.
      specialize (follow a listed). rewrite paying in follow. now apply Qeq_bool_iff.
  Qed.

  Theorem maximum_sound ms range best value r : describe ms range ->
    proves ms objective best value r [] = true -> is_maximum range (welfare c) value.
  Proof.
    intros D [optimal _]%(proves_sound _ _ _ _ _ _ _ D). setoid_rewrite objective_is_welfare in optimal.
    split; [exists (entry best)|]; tauto.
  Qed.
End WithHint.
