(** The matrix of the range by order. Its rows are dense, and few are needed, so a row or a column is
    computed when it is first asked for, from the entries of the constraints that are not 0. *)
From Coq Require Import List QArith Qminmax Lia Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix.
Import ListNotations.

(** * Places in the order, counted from 1. A variable that is not in the order has the rank 0. *)

Definition ranks (order : list index) : trie Z :=
  fst (fold_left (fun '(t, n) j => (update t j (fun _ => n), Z.succ n)) order (Leaf, 1%Z)).

Definition precedes (rank : trie Z) (j k : index) : bool :=
  let n := lookup_or 0%Z rank j in (0 <? n)%Z && (n <? lookup_or 0%Z rank k)%Z.

(** This holds when no variable is listed twice. *)
Fixpoint ascending (rank : trie Z) (floor : Z) (order : list index) : bool :=
  match order with
  | [] => true
  | j :: later => let n := lookup_or 0%Z rank j in (floor <? n)%Z && ascending rank n later
  end.

Lemma ranked_is_listed order j : (0 < lookup_or 0 (ranks order) j)%Z -> In j order.
Proof.
  unfold ranks, lookup_or. induction order as [|k order IH] using rev_ind; [now cbn|].
  rewrite fold_left_app, in_app_iff. destruct (fold_left _ order _) as [t n]. cbn [fold_left fst] in *.
  rewrite lookup_update. destruct index_eq_dec; cbn; auto.
Qed.

Lemma ascending_above rank order : forall floor j,
  ascending rank floor order = true -> In j order -> (floor < lookup_or 0 rank j)%Z.
Proof.
  induction order as [|k later IH]; [easy|]. cbn. intros floor j [first rest]%andb_prop [->|listed]; [lia|].
  specialize (IH _ _ rest listed). lia.
Qed.

Lemma entry_ascending rank (f : point) k order : forall floor, ascending rank floor order = true ->
  entry (map (fun k => (k, f k)) order) k == if in_dec index_eq_dec k order then f k else 0.
Proof.
  induction order as [|j later IH]; [reflexivity|]. intros floor [_ rest]%andb_prop.
  cbn [map]. rewrite entry_cons, (IH _ rest). cbn [in_dec list_rec list_rect].
  fold (in_dec index_eq_dec k later). destruct (index_eq_dec j k) as [->|other].
  - rewrite delta_same. destruct in_dec as [twice|]; [|ring].
    apply (ascending_above _ _ _ _ rest) in twice. lia.
  - rewrite delta_other by auto. destruct in_dec; ring.
Qed.

Section WithHint.
  Context {hint : Hint}.

  (** * Rivalry is a product of two sparse matrices: the [pressure]s, and the weights *)

  Definition pressure (r : row) : vector := map' (fun '(j, a) => (j, / (capacity r - a + 1))) (weights r).

  Lemma rivalry_is_product rows j k :
    rivalry rows j k == sum rows (fun r => entry (pressure r) j * entry (weights r) k).
  Proof.
    apply sum_ext. intro r. unfold pressure, entry at 2, dot. rewrite map'_eq, sum_map, <- sum_times.
    apply sum_ext. intros [j' a]. unfold Qdiv. ring.
  Qed.

  (** For each j, the terms of row j of the product. *)
  Definition product (left right : row -> vector) (rows : list row) : trie (list (Q * vector)) :=
    grouped (flat_map' (fun r => let b := right r in map' (fun '(j, a) => (j, (a, b))) (left r)) rows).

  Lemma get_product left right rows j k :
    get (combination (lookup_or [] (product left right rows) j)) k ==
    sum rows (fun r => entry (left r) j * entry (right r) k).
  Proof.
    unfold product. rewrite get_combination, sum_grouped, flat_map'_eq, sum_flat_map. apply sum_ext. intro r.
    unfold entry at 2, dot. rewrite map'_eq, sum_map, <- sum_times. apply sum_ext. intros [j' a]. ring.
  Qed.

  (** * The matrix *)

  Definition capped (counts : bool) (q : Q) : Q := if counts then if at_most 1 q then 1 else q else 0.

  Lemma capped_eq counts p q : p == q -> capped counts p == if counts then Qmin 1 q else 0.
  Proof.
    intro same. unfold capped, at_most. destruct counts; [|reflexivity]. rewrite <- same.
    destruct (Qle_bool 1 p) eqn:test; symmetry; [now apply Q.min_l, Qle_bool_iff|].
    apply Q.min_r, Qlt_le_weak, Qnot_le_lt. now rewrite <- Qle_bool_iff, test.
  Qed.

  (** A row or a column: 1 on the diagonal, and the capped product where the order makes it count. *)
  Definition line (terms : trie (list (Q * vector))) (counts : index -> index -> bool) (j : index) : vector :=
    (j, 1) :: transformed (fun k => capped (counts j k)) (combination (lookup_or [] terms j)).

  Definition order_matrix (fixed : set) (rows : list row) (order : list index) : matrix :=
    let rank := ranks order in
    {| ceiling := ceiling_of fixed 1;
       row_at := memo order (line (product pressure weights rows) (precedes rank));
       column_at := memo order (line (product weights pressure rows) (fun k j => precedes rank j k));
       limits _ := (0, 1);
       demanding := [] |}.

  Variables (fixed : set) (rows : list row) (order : list index).
  Let rank := ranks order.
  Let m := order_matrix fixed rows order.
  Let coefficient j k := if precedes rank j k then Qmin 1 (rivalry rows j k) else 0.

  Lemma entry_row j k : entry (row_at m j) k == delta k j + coefficient j k.
  Proof.
    cbn [m order_matrix row_at]. rewrite memo_eq. unfold line.
    rewrite entry_cons, entry_transformed, Qmult_1_l by now destruct precedes.
    apply Qplus_comp, capped_eq; [reflexivity|]. now rewrite get_product, rivalry_is_product.
  Qed.

  Lemma entry_column j k : entry (column_at m k) j == delta k j + coefficient j k.
  Proof.
    cbn [m order_matrix column_at]. rewrite memo_eq. unfold line.
    rewrite entry_cons, entry_transformed, Qmult_1_l, delta_comm by now destruct precedes.
    apply Qplus_comp, capped_eq; [reflexivity|]. rewrite get_product, rivalry_is_product.
    apply sum_ext. intro. ring.
  Qed.

  (** By induction on the ends of the order: the variables whose rank is above [floor]. *)
  Lemma rows_of_the_order x later : forall floor, (0 <= floor)%Z -> ascending rank floor later = true ->
    (forall k, (floor < lookup_or 0 rank k)%Z -> In k later) ->
    (forall r, In r (order_rows rows later) -> minimum r <= dot (weights r) x <= capacity r) <->
    (forall j, In j later -> 0 <= dot (row_at m j) x <= 1).
  Proof.
    induction later as [|j later IH]; [easy|]. intros floor ? [first rest]%andb_prop complete.
    assert (complete' : forall k, (lookup_or 0 rank j < lookup_or 0 rank k)%Z -> In k later).
    { intros k above. destruct (complete k) as [->|]; [lia | lia | easy]. }
    assert (same : dot (row_at m j) x ==
                   dot ((j, 1) :: map (fun k => (k, Qmin 1 (rivalry rows j k))) later) x).
    { apply dot_entries. intro k. rewrite entry_row, entry_cons, (entry_ascending _ _ _ _ _ rest).
      specialize (complete' k). pose proof (ascending_above _ _ _ k rest).
      unfold coefficient, precedes. rewrite (proj2 (Z.ltb_lt 0 _)) by lia. cbn [andb].
      destruct (Z.ltb_spec (lookup_or 0%Z rank j) (lookup_or 0%Z rank k)), in_dec; try ring; intuition lia. }
    specialize (IH (lookup_or 0%Z rank j) ltac:(lia) rest complete').
    rewrite <- !Forall_forall in IH. rewrite <- !Forall_forall. cbn [order_rows].
    now rewrite !Forall_cons_iff, IH, same.
  Qed.

  Theorem order_matrix_describes F : marks fixed F ->
    ascending rank 0 order = true -> describes m (polytope F 1 (order_rows rows order)).
  Proof.
    intros marked distinct. split; [| intros; now rewrite entry_row, entry_column | | easy].
    - intro x. unfold polytope.
      rewrite (ceiling_of_spec fixed), (rows_of_the_order x order 0); try easy; [|apply ranked_is_listed].
      split; intros [box kept]; (split; [exact box|]); [|intros j _; apply kept].
      intro j. destruct (in_dec index_eq_dec j order) as [|absent]; [now apply kept|].
      (* A variable outside the order has the row x_j <= 1, which its ceiling implies. *)
      assert (alone : dot (row_at m j) x == dot [(j, 1)] x).
      { apply dot_entries. intro k. rewrite entry_row, entry_cons, entry_nil. unfold coefficient, precedes.
        destruct (Z.ltb_spec 0 (lookup_or 0%Z rank j)) as [ranked|]; [now apply ranked_is_listed in ranked|].
        cbn [andb]. ring. }
      change (0 <= dot (row_at m j) x <= 1). rewrite alone, dot_cons, dot_nil.
      specialize (box j). unfold ceiling_of in box. destruct member; lra.
    - intro j. cbn. unfold ceiling_of. now destruct member.
  Qed.
End WithHint.
