(** Sparse vectors as tries, in which linear combinations are added up. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries.
Import ListNotations.

Definition table := trie Q.
Definition get : table -> point := lookup_or 0.

Lemma entry_elements t j : entry (elements t) j == get t j.
Proof.
  unfold entry, dot, get, lookup_or. rewrite (sum_single t j).
  - destruct lookup; [rewrite delta_same|]; ring.
  - intros k q other. rewrite delta_other by auto. ring.
Qed.

Lemma sum_elements_le t f g :
  (forall j, f (j, get t j) <= g (j, get t j)) -> sum (elements t) f <= sum (elements t) g.
Proof.
  intro below. assert (each : forall e, In e (elements t) -> f e <= g e).
  { intros [j q] stored%in_elements. specialize (below j). unfold get, lookup_or in below.
    now rewrite stored in below. }
  induction (elements t) as [|e l IH]; [apply Qle_refl|].
  rewrite !sum_cons. apply Qplus_le_compat; auto with datatypes.
Qed.

Definition all_zero (t : table) : bool := forallb (fun '(_, q) => is_zero q) (elements t).

Lemma all_zero_spec t j : all_zero t = true -> get t j == 0.
Proof.
  unfold all_zero, get, lookup_or. rewrite forallb_forall. intro zero.
  destruct (lookup t j) as [q|] eqn:stored; [|reflexivity].
  now apply is_zero_spec, (zero (j, q)), in_elements.
Qed.

(** The vector with the entries [g j t_j], where [g j 0] is 0. *)
Definition transformed (g : index -> Q -> Q) (t : table) : vector :=
  flat_map' (fun '(j, q) => let r := g j q in if is_zero r then [] else [(j, r)]) (elements t).

Lemma entry_transformed g t j : g j 0 == 0 -> entry (transformed g t) j == g j (get t j).
Proof.
  intro zero. unfold transformed, entry, dot, get, lookup_or.
  rewrite flat_map'_eq, sum_flat_map, (sum_single t j).
  - destruct (lookup t j) as [q|]; [|now symmetry].
    destruct (is_zero (g j q)) eqn:dropped; [now rewrite (is_zero_spec _ dropped)|].
    rewrite sum_cons, sum_nil, delta_same. ring.
  - intros k q other. destruct is_zero; [reflexivity|]. rewrite sum_cons, sum_nil, delta_other by auto. ring.
Qed.

Section WithHint.
  Context {hint : Hint}.

  Definition bump (t : table) (j : index) (q : Q) : table :=
    update t j (fun old => match old with Some p => add p q | None => q end).

  (** [t + c a] *)
  Definition add_scaled (t : table) (c : Q) (a : vector) : table :=
    fold_left (fun t '(j, q) => bump t j (mul c q)) a t.

  Definition table_of (a : vector) : table := fold_left (fun t '(j, q) => bump t j q) a Leaf.

  (** The sum of [c a] over the terms [(c, a)]. The factors [c] are first brought over one
      denominator, so that most of the additions are of integers. *)
  Definition combination (terms : list (Q * vector)) : table :=
    let d := fold_left (fun d '(c, _) => lcm_hint d (Qden c)) terms 1%positive in
    fold_left (fun t '(c, a) => add_scaled t (over d c) a) terms Leaf.

  (** The sum of [y_i rows_i]. *)
  Definition mixed (rows : index -> vector) (y : vector) : table :=
    combination (map' (fun '(i, y_i) => (y_i, rows i)) y).

  (** What must be added to [t] to give it the [entries]. *)
  Definition difference (entries : vector) (t : table) : vector :=
    flat_map' (fun '(j, q) => let d := sub q (get t j) in if is_zero d then [] else [(j, d)]) entries.

  Lemma dot_bump t j q x : dot (elements (bump t j q)) x == dot (elements t) x + q * x j.
  Proof. unfold dot, bump. rewrite sum_update. destruct lookup; rewrite ?add_eq; ring. Qed.

  Lemma dot_add_scaled c a x : forall t,
    dot (elements (add_scaled t c a)) x == dot (elements t) x + c * dot a x.
  Proof.
    unfold add_scaled. induction a as [|[j q] a IH]; intro t; cbn [fold_left].
    - rewrite dot_nil. ring.
    - rewrite IH, dot_bump, dot_cons, mul_eq. ring.
  Qed.

  Lemma dot_table_of a x : dot (elements (table_of a)) x == dot a x.
  Proof.
    unfold table_of. induction a as [|[j q] a IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app. cbn [fold_left]. rewrite dot_bump, IH.
    unfold dot. rewrite sum_app, sum_cons, sum_nil. ring.
  Qed.

  Lemma dot_combination terms x :
    dot (elements (combination terms)) x == sum terms (fun '(c, a) => c * dot a x).
  Proof.
    unfold combination. generalize (fold_left (fun d '(c, _) => lcm_hint d (Qden c)) terms 1%positive).
    intro d. induction terms as [|[c a] terms IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app. cbn [fold_left].
    rewrite dot_add_scaled, IH, over_eq, sum_app, sum_cons, sum_nil. ring.
  Qed.

  Lemma dot_mixed rows y x : dot (elements (mixed rows y)) x == dot y (fun i => dot (rows i) x).
  Proof. unfold mixed. rewrite dot_combination, map'_eq, sum_map. apply sum_ext. now intros [i y_i]. Qed.

  Lemma get_add_scaled t c a j : get (add_scaled t c a) j == get t j + c * entry a j.
  Proof. rewrite <- !entry_elements. apply dot_add_scaled. Qed.

  Lemma get_table_of a j : get (table_of a) j == entry a j.
  Proof. rewrite <- entry_elements. apply dot_table_of. Qed.

  Lemma get_combination terms j : get (combination terms) j == sum terms (fun '(c, a) => c * entry a j).
  Proof. rewrite <- entry_elements. apply dot_combination. Qed.

  Lemma get_mixed rows y j : get (mixed rows y) j == dot y (fun i => entry (rows i) j).
  Proof. rewrite <- entry_elements. apply dot_mixed. Qed.

  (** An inner product depends on the entries alone, however they are listed. *)
  Lemma dot_entries a b x : (forall j, entry a j == entry b j) -> dot a x == dot b x.
  Proof.
    assert (below : forall a b, (forall j, entry a j == entry b j) -> dot a x <= dot b x).
    { clear a b. intros a b same. set (t := add_scaled (table_of a) (-1) b).
      assert (small : dot (elements t) x <= sum (elements t) (fun _ => 0)).
      { apply sum_elements_le. intro j. unfold t. rewrite get_add_scaled, get_table_of, same. lra. }
      rewrite sum_zero in small. unfold t in small. rewrite dot_add_scaled, dot_table_of in small. lra. }
    intro same. apply Qle_antisym; apply below; intro j; now rewrite same.
  Qed.
End WithHint.
