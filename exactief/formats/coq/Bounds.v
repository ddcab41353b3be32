(* Bounds on a total over all the assignments within a graph. *)
From Coq Require Import List PeanoNat ZArith Bool Lia Permutation.
From Exactief Require Import Definitions Sums Fairness Search.
Import ListNotations.
Local Open Scope Z_scope.

(* Entry l of a list of prices or multipliers. None is negative. *)
Definition entry (prices : list Z) (l : nat) : Z := Z.abs (nth l prices 0).

(* A search counts in units of 2 ^ - bits. For each edge, a shift moves cost from the edge to its
   pairs with each other agent and with each item. A list of prices for the items may go on with
   prices for the knapsacks' units. A bad hint costs time and nothing else. *)
Record hint := { bits : Z; prices : list Z; shifts : list (list (list Z * list Z)) }.

Lemma shift_add s x y : Z.shiftl x s + Z.shiftl y s <= Z.shiftl (x + y) s.
Proof.
  destruct (Z.le_ge_cases 0 s); [rewrite !Z.shiftl_mul_pow2; lia|].
  rewrite !Z.shiftl_div_pow2 by easy.
  assert (P : 0 < 2 ^ (- s)) by (apply Z.pow_pos_nonneg; lia). apply Z.div_le_lower_bound; [easy|].
  pose proof (Z.mul_div_le x _ P). pose proof (Z.mul_div_le y _ P). lia.
Qed.

Lemma shift_le s x y : x <= y -> Z.shiftl x s <= Z.shiftl y s.
Proof.
  intros H. pose proof (shift_add s x (y - x)) as A. rewrite Zplus_minus in A.
  pose proof (Z.shiftl_nonneg (y - x) s). lia.
Qed.

Lemma shift_total {A} s (f : A -> Z) l :
  total (fun a => Z.shiftl (f a) s) l <= Z.shiftl (total f l) s.
Proof. induction l; simpl; [now rewrite Z.shiftl_0_l | rewrite <- shift_add; lia]. Qed.

Section Bounds.
  Context (I : instance).
  Local Notation all := (everyone I).

  Definition within (G : graph) (b : list nat) : Prop :=
    forall i, In i all -> In (item b i) (edges G i).
  Definition keep (test : nat -> nat -> bool) (G : graph) : graph :=
    map (fun i => filter (test i) (edges G i)) all.

  Lemma keep_within test G b :
    within G b -> (forall i, In i all -> test i (item b i) = true) -> within (keep test G) b.
  Proof.
    intros W T i H. unfold edges, keep, everyone. rewrite nth_seq.
    rewrite (proj2 (Nat.ltb_lt _ _)) by now apply below. apply filter_In. auto.
  Qed.

  Lemma listed b : assignment I b -> map (item b) all = b.
  Proof.
    intros [N _]. unfold everyone. rewrite <- N.
    apply (nth_ext _ _ O O); rewrite map_length, seq_length; [easy|].
    intros i H%Nat.ltb_lt. now rewrite nth_seq, H.
  Qed.

  (* No assignment pays more than the price of all the seats. *)
  Definition revenue (p : list Z) : Z :=
    total (fun l => Z.of_nat (nth l (seats I) O) * entry p l) (seq 0 (items I)).

  Lemma charges p b : assignment I b -> total (fun k => entry p (item b k)) all <= revenue p.
  Proof.
    intros A. rewrite <- (total_map (entry p)), listed by easy.
    rewrite (total_counts _ b (items I)).
    - apply total_le. intros l _. destruct A as (_ & _ & S & _). specialize (S l).
      apply Z.mul_le_mono_nonneg_r; [apply Z.abs_nonneg | lia].
    - rewrite <- (listed b A). intros l (i & <- & ?%below)%in_map_iff. now apply A.
  Qed.

  Definition cheapest (G : graph) (cost : nat -> nat -> Z) (p : list Z) (k : nat) : Z :=
    least (fun l => cost k l + entry p l) (edges G k).
  Definition lower_bound G cost p : Z := total (cheapest G cost p) all - revenue p.

  Lemma lower_bound_sound G cost p b : assignment I b -> within G b ->
    lower_bound G cost p <= total (fun k => cost k (item b k)) all.
  Proof.
    intros A%(charges p) W. unfold lower_bound.
    enough (total (cheapest G cost p) all <=
      total (fun k => cost k (item b k) + entry p (item b k)) all) by (rewrite total_add in *; lia).
    apply total_le. intros k K%W. exact (least_le _ _ _ K).
  Qed.

  (** Costs on edges and on ordered pairs of edges *)

  Context (own : nat -> nat -> Z) (other : nat -> nat -> nat -> nat -> Z).
  Context (diagonal : forall i j l, other i j i l = 0).

  Definition cost (b : nat -> nat) : Z :=
    total (fun i => own i (b i) + total (fun k => other i (b i) k (b k)) all) all.

  Context (sacks : list sack).

  Fixpoint rents (p : list Z) (sacks : list sack) (size : sack -> Z) : Z :=
    match p, sacks with
    | x :: p, s :: sacks => (if 0 <? x then x * size s else 0) + rents p sacks size
    | _, _ => 0
    end.
  Definition fee (p : list Z) (k l : nat) : Z :=
    entry p l + rents (skipn (items I) p) sacks (fun s => fst s k l).
  Definition takings (p : list Z) : Z := revenue p + rents (skipn (items I) p) sacks snd.

  Lemma fees p b : assignment I b -> packs (item b) all sacks ->
    total (fun k => fee p k (item b k)) all <= takings p.
  Proof.
    intros A P. unfold fee, takings. rewrite total_add. apply Z.add_le_mono; [now apply charges |].
    generalize (skipn (items I) p). clear - P. induction sacks as [|s rest IH]; intros [|x p];
      cbn [rents]; try (rewrite total_const; lia).
    rewrite total_add. apply Z.add_le_mono; [| apply IH; intros t ?; apply P; now right].
    destruct (Z.ltb_spec 0 x); [| rewrite total_const; lia]. rewrite total_mul.
    apply Z.mul_le_mono_nonneg_l; [lia | apply P; now left].
  Qed.

  Context (h : hint).
  Let round x := Z.shiftl x (bits h).
  Let shift i j := nth j (nth i (shifts h) []) ([], []).
  Let moved i j k l := nth k (fst (shift i j)) 0 + fee (snd (shift i j)) k l.
  Let half i j k l := if (i =? k)%nat then 0 else round (other i j k l) + moved i j k l.
  Let single i j := round (own i j) + fee (prices h) i j + moved i j i j
    - total (fun k => nth k (fst (shift i j)) 0) all - takings (snd (shift i j)).

  Lemma reweighted b : assignment I b -> packs (item b) all sacks ->
    total (fun i => single i (item b i)) all + among (fun i k => half i (item b i) k (item b k)) all
    <= round (cost (item b)) + takings (prices h).
  Proof.
    intros A P. unfold among, cost, round at 1.
    eapply Z.le_trans; [| apply Z.add_le_mono; [apply shift_total | apply (fees _ b A P)]].
    rewrite <- !total_add. apply total_le. intros i H%below.
    set (pairs := fun k => other i (item b i) k (item b k)).
    pose proof (shift_add (bits h) (own i (item b i)) (total pairs all)).
    pose proof (shift_total (bits h) pairs all).
    pose proof (fees (snd (shift i (item b i))) b A P).
    unfold half, single, moved, round, everyone, pairs in *.
    rewrite total_except, !total_add, diagonal, Z.shiftl_0_l; lia.
  Qed.

  Definition all_edges (G : graph) (test : nat -> nat -> bool) : bool :=
    forallb (fun i => forallb (test i) (edges G i)) all.

  Lemma all_edges_sound G test b i :
    all_edges G test = true -> within G b -> In i all -> test i (item b i) = true.
  Proof.
    unfold all_edges. rewrite forallb_forall. intros H W K.
    apply (proj1 (forallb_forall _ _) (H i K)). auto.
  Qed.

  Lemma shared b i k : assignment I b -> In i all -> In k all -> i <> k -> item b i = item b k ->
    (1 < nth (item b i) (seats I) O)%nat.
  Proof.
    intros A Hi Hk N E. pose proof A as (_ & _ & S & _). specialize (S (item b i)).
    rewrite <- (listed b A) in S at 1. apply in_split in Hi as (front & back & Hi).
    rewrite Hi, map_app, count_occ_app in S. cbn [map] in S. rewrite count_occ_cons_eq in S by easy.
    rewrite Hi, in_app_iff in Hk. destruct Hk as [K|[|K]]; try easy;
      apply (in_map (item b)), (count_occ_In Nat.eq_dec) in K; rewrite <- E in K; lia.
  Qed.

  (* Whether every assignment within G that fits the knapsacks costs at least z. *)
  Definition searched (G : graph) (z : Z) : bool :=
    let pair := on_edges G (fun i j => on_edges G (fun k l => half i j k l + half k l i j)) in
    all_edges G (fun i j => all_edges G (fun k l =>
      if 0 <=? pair i j k l then true
      else (j =? l)%nat && (nth j (seats I) O <=? 1)%nat || negb (fits (pack i j sacks) k l))) &&
    search (seats I) pair (fun b => z <=? cost b) (agents I) G sacks single
      (round (z - 1) + takings (prices h)).

  Theorem searched_sound G z b :
    searched G z = true -> assignment I b -> within G b -> packs (item b) all sacks ->
    z <= cost (item b).
  Proof.
    unfold searched. set (pair := on_edges G _). intros [P S]%andb_prop A W Packs.
    apply Z.nlt_ge. intros Low. revert S. apply not_true_iff_false.
    assert (E : forall i j k l, pair i j k l = half i j k l + half k l i j).
    { intros. unfold pair. now rewrite !on_edges_eq. }
    apply (search_complete _ _ _ (agents I) (item b) (fun i k => half i (item b i) k (item b k))).
    - auto.
    - intros i. unfold half. now rewrite Nat.eqb_refl.
    - intros i k Hi%below Hk%below. destruct (Nat.eq_dec i k) as [<-|N].
      { rewrite E. unfold half. now rewrite Nat.eqb_refl. }
      apply (all_edges_sound _ _ b i), (all_edges_sound _ _ b k) in P; auto.
      apply orb_prop in P as [?%Z.leb_le|[[Same%Nat.eqb_eq ?%Nat.leb_le]%andb_prop|Clash]%orb_prop];
        [easy| |].
      { apply shared in Same; auto. lia. }
      destruct (in_split _ _ Hi) as (front & back & Split). fold all in Split, Hk.
      rewrite Split in Hk, Packs.
      apply (packs_rest _ _ _ _ _ (Permutation_sym (Permutation_middle _ _ _))) in Packs
        as [Rest _].
      rewrite (packs_fit _ _ _ k Rest) in Clash; [easy|]. rewrite in_app_iff in *. simpl in Hk.
      tauto.
    - intros held H. apply Z.leb_gt. replace (cost held) with (cost (item b)); [easy|].
      apply total_eq. intros i <-%below%H. f_equal. apply total_eq. now intros k <-%below%H.
    - exact Packs.
    - fold all. rewrite listed; [apply A | easy].
    - exact W.
    - fold all. apply (Z.le_trans _ _ _ (reweighted b A Packs)), Z.add_le_mono_r, shift_le. lia.
  Qed.
End Bounds.
