(* Branch and bound: it meets every assignment whose edges and pairs of edges cost at most the
   slack. No cost is negative. *)
From Coq Require Import List PeanoNat ZArith Bool Lia Permutation.
From Exactief Require Import Sums.
Import ListNotations.
Local Open Scope Z_scope.

(* A free agent, and the items that they can still get, each with its cost. *)
Local Notation choice := (nat * list (nat * Z))%type.

(* A knapsack gives each edge a size, and has so much room left. *)
Definition sack := ((nat -> nat -> Z) * Z)%type.
Definition fits (sacks : list sack) (k l : nat) : bool :=
  forallb (fun s => fst s k l <=? snd s) sacks.
Definition pack (i j : nat) (sacks : list sack) : list sack :=
  map (fun s => (fst s, snd s - fst s i j)) sacks.
Definition touched (i j : nat) (sacks : list sack) : list sack :=
  filter (fun s => 0 <? fst s i j) sacks.

(* The items that b gives to these agents fit. *)
Definition holds (b : nat -> nat) (agents : list nat) (s : sack) : Prop :=
  (forall k l, 0 <= fst s k l) /\ total (fun k => fst s k (b k)) agents <= snd s.
Definition packs b agents (sacks : list sack) : Prop := forall s, In s sacks -> holds b agents s.

Lemma packs_fit b agents sacks k : packs b agents sacks -> In k agents -> fits sacks k (b k) = true.
Proof.
  intros P (front & back & ->)%in_split. apply forallb_forall. intros s [Sizes Room]%P.
  apply Z.leb_le.
  rewrite <- (total_permutation _ _ _ (Permutation_middle _ _ _)) in Room. simpl in Room.
  pose proof (total_nonneg (fun k => fst s k (b k)) (front ++ back) (fun k _ => Sizes k (b k))).
  lia.
Qed.

Lemma packs_rest b agents i rest sacks : Permutation agents (i :: rest) -> packs b agents sacks ->
  packs b rest (pack i (b i) sacks) /\ packs b rest (touched i (b i) (pack i (b i) sacks)).
Proof.
  intros Same P. enough (R : packs b rest (pack i (b i) sacks)).
  { split; [easy |]. intros s [? _]%filter_In. auto. }
  intros ? (s & <- & [Sizes Room]%P)%in_map_iff. rewrite (total_permutation _ _ _ Same) in Room.
  split; simpl in *; [easy | lia].
Qed.

(* Keep the items that are open, and add to their costs. Pay each agent's least cost, and drop
   what then costs more than the slack. *)
Fixpoint narrow (open : nat -> nat -> bool) (extra : nat -> nat -> Z) (free : list choice) (slack :
  Z) :=
  match free with
  | [] => Some ([], slack)
  | (k, costs) :: rest =>
    let more := extra k in
    let costs := map (fun '(l, c) => (l, c + more l)) (filter (fun o => open k (fst o)) costs) in
    let low := least snd costs in
    if match costs with [] => true | _ => slack <? low end then None else
    match narrow open extra rest (slack - low) with
    | None => None
    | Some (rest, slack) =>
      let costs := filter (fun o => snd o <=? slack) (map (fun '(l, c) => (l, c - low)) costs) in
      Some ((k, costs) :: rest, slack)
    end
  end.

Fixpoint shortest (best : choice) (free : list choice) : choice * list choice :=
  match free with
  | [] => (best, [])
  | next :: rest =>
    let (first, others) := shortest next rest in
    if (length (snd best) <=? length (snd first))%nat then (best, free) else (first, best :: others)
  end.

Section Search.
  Context (seats : list nat) (pair : nat -> nat -> nat -> nat -> Z) (test : (nat -> nat) -> bool).

  (* Whether every completion of [held] that the slack pays for passes the test. *)
  Fixpoint descend (depth : nat) (held : nat -> nat) (taken : list nat) sacks free slack : bool :=
    match free, depth with
    | [], _ => test held
    | _, O => false
    | next :: rest, S depth =>
      let '((i, costs), others) := shortest next rest in
      forallb (fun '(j, c) =>
        let full := (nth j seats O <=? S (count_occ Nat.eq_dec taken j))%nat in
        let sacks := pack i j sacks in
        let tighter := touched i j sacks in
        let open k l := if (if full then (l =? j)%nat else false) then false else fits tighter k l
          in
        match narrow open (pair i j) others (slack - c) with
        | None => true
        | Some (free, slack) =>
          descend depth (fun k => if (k =? i)%nat then j else held k) (j :: taken) sacks free slack
        end) costs
    end.

  Definition search (n : nat) (G : graph) (sacks : list sack) (single : nat -> nat -> Z) slack :
    bool :=
    let low i := least (single i) (edges G i) in
    let options i := let low := low i in (i, map (fun j => (j, single i j - low)) (edges G i)) in
    descend n (fun _ => O) [] sacks (map options (seq 0 n)) (slack - total low (seq 0 n)).

  (* Completeness: an assignment b that fails the test is not lost. *)
  Context (n : nat) (b : nat -> nat) (half : nat -> nat -> Z).
  Context (halves : forall i k, pair i (b i) k (b k) = half i k + half k i).
  Context (diagonal : forall i, half i i = 0).
  Context (nonneg : forall i k, (i < n)%nat -> (k < n)%nat -> 0 <= pair i (b i) k (b k)).
  Context (fails : forall held, (forall i, (i < n)%nat -> held i = b i) -> test held = false).

  Fixpoint affords (free : list choice) (slack : Z) : Prop :=
    match free with
    | [] => 0 <= slack
    | (i, costs) :: rest => exists c, In (b i, c) costs /\ 0 <= c /\ affords rest (slack - c)
    end.

  Lemma affords_more free : forall s t, affords free s -> s <= t -> affords free t.
  Proof.
    induction free as [|[i costs] rest IH]; simpl; intros s t H L; [lia|].
    destruct H as (c & ? & ? & H). exists c. repeat split; auto. apply (IH _ _ H). lia.
  Qed.

  Lemma affords_nonneg free : forall s, affords free s -> 0 <= s.
  Proof.
    induction free as [|[i costs] rest IH]; simpl; intros s H; [lia|].
    destruct H as (c & _ & ? & H%IH). lia.
  Qed.

  Lemma affords_permutation free free' :
    Permutation free free' -> forall s, affords free s -> affords free' s.
  Proof.
    induction 1 as [|[]|[] []|]; simpl; auto.
    - intros s (c & ? & ? & ?). eauto.
    - intros s (c & ? & ? & d & ? & ? & A). exists d. repeat split; auto.
      exists c. repeat split; auto. apply (affords_more _ _ _ A). lia.
  Qed.

  Lemma shortest_permutation free : forall best,
    Permutation (best :: free) (fst (shortest best free) :: snd (shortest best free)).
  Proof.
    induction free as [|next rest IH]; intros best; simpl; [easy|].
    specialize (IH next). destruct (shortest next rest), (_ <=? _)%nat; simpl in *; [easy|].
    rewrite IH. apply perm_swap.
  Qed.

  Lemma narrow_keeps open extra free : forall slack due, 0 <= due ->
    (forall k, In k (map fst free) -> open k (b k) = true /\ 0 <= extra k (b k)) ->
    affords free (slack - due - total (fun k => extra k (b k)) (map fst free)) ->
    exists free' slack', narrow open extra free slack = Some (free', slack') /\
      map fst free' = map fst free /\ affords free' (slack' - due).
  Proof.
    induction free as [|[k costs] rest IH]; intros slack due D H A; simpl in H, A.
    { exists [], slack. simpl. repeat split. lia. }
    destruct A as (c & C & ? & A), (H k) as [O ?]; [auto|]. cbn [narrow].
    set (added := map _ (filter _ costs)). set (low := least snd added).
    assert (M : In (b k, c + extra k (b k)) added).
    { apply in_map_iff. exists (b k, c). now rewrite filter_In. }
    assert (low <= c + extra k (b k)) by apply (least_le snd _ _ M).
    assert (0 <= total (fun k => extra k (b k)) (map fst rest)).
    { apply total_nonneg. intros. apply H. auto. }
    pose proof (affords_nonneg _ _ A).
    replace (match added with [] => true | _ => slack <? low end) with false
      by (clearbody low; destruct added; [easy | symmetry; apply Z.ltb_ge; lia]).
    destruct (IH (slack - low) (due + (c + extra k (b k) - low))) as (free' & s & -> & E & B);
      [lia | auto | apply (affords_more _ _ _ A); lia |].
    do 2 eexists. split; [reflexivity|]. split; [simpl; now rewrite E|].
    exists (c + extra k (b k) - low). repeat split; [|lia|apply (affords_more _ _ _ B); lia].
    apply filter_In. split; [apply in_map_iff; now exists (b k, c + extra k (b k))|].
    apply affords_nonneg in B. apply Z.leb_le. simpl. lia.
  Qed.

  Definition among (A : list nat) : Z := total (fun i => total (half i) A) A.

  Lemma among_cons i A : among (i :: A) = among A + total (fun k => pair i (b i) k (b k)) A.
  Proof.
    rewrite (total_eq _ _ A (fun k _ => halves i k)). unfold among. simpl.
    rewrite !total_add, diagonal. lia.
  Qed.

  Lemma among_nonneg A : (forall i, In i A -> i < n)%nat -> 0 <= among A.
  Proof.
    induction A; intros H; [easy|]. rewrite among_cons. simpl in H.
    apply Z.add_nonneg_nonneg; auto using total_nonneg.
  Qed.

  Lemma among_permutation A B : Permutation A B -> among A = among B.
  Proof.
    intros P. unfold among. rewrite (total_permutation _ _ _ P).
    apply total_eq. intros. now apply total_permutation.
  Qed.

  Lemma descend_complete depth : forall held taken sacks free slack,
    (forall i, In i (map fst free) -> i < n)%nat ->
    (forall i, (i < n)%nat -> In i (map fst free) \/ held i = b i) ->
    (forall j, count_occ Nat.eq_dec (taken ++ map b (map fst free)) j <= nth j seats O)%nat ->
    affords free (slack - among (map fst free)) -> packs b (map fst free) sacks ->
    descend depth held taken sacks free slack = false.
  Proof.
    induction depth as [|depth IH]; intros held taken sacks [|next rest] slack R H S A Packs; auto;
      try (apply fails; intros i Hi; now destruct (H i Hi)).
    cbn [descend]. pose proof (shortest_permutation rest next) as P.
    destruct (shortest next rest) as [[i costs] others]. cbn [fst snd] in P.
    apply (affords_permutation _ _ P) in A. apply (Permutation_map fst) in P.
    change (map fst ((i, costs) :: others)) with (i :: map fst others) in P.
    apply (packs_rest _ _ _ _ _ P) in Packs as [Packs Tighter].
    rewrite (among_permutation _ _ P), among_cons in A. destruct A as (c & C & _ & A).
    assert (R' : forall k, In k (i :: map fst others) -> (k < n)%nat).
    { intros k. rewrite <- P. apply R. }
    assert (S' : forall j,
      (count_occ Nat.eq_dec ((b i :: taken) ++ map b (map fst others)) j <= nth j seats O)%nat).
    { intros j. rewrite <- (S j). apply Nat.eq_le_incl, Permutation_count_occ.
      rewrite P. apply Permutation_middle. }
    apply Bool.not_true_is_false. rewrite forallb_forall. intros F. specialize (F _ C).
    cbv beta iota zeta in F. set (open := fun k l : nat => _ : bool) in F. simpl in R'.
    destruct (narrow_keeps open (pair i (b i)) others (slack - c) (among (map fst others)))
      as (free & s & N & E & B); [auto using among_nonneg | | apply (affords_more _ _ _ A); lia |].
    - intros k K. split; [|auto]. unfold open. rewrite (packs_fit _ _ _ k Tighter K).
      destruct (_ <=? _)%nat eqn:Full; [|easy].
      apply Nat.leb_le in Full. destruct (Nat.eqb_spec (b k) (b i)) as [Same|]; [|easy].
      apply (in_map b), (count_occ_In Nat.eq_dec) in K. rewrite Same in K. specialize (S' (b i)).
      rewrite count_occ_app, count_occ_cons_eq in S' by easy. lia.
    - rewrite N, IH in F; rewrite ?E; auto; [easy|]. intros k K.
      destruct (Nat.eqb_spec k i); [subst; auto|]. specialize (H k K). rewrite P in H.
      simpl in H. intuition congruence.
  Qed.

  Theorem search_complete G sacks single slack : packs b (seq 0 n) sacks ->
    (forall j, count_occ Nat.eq_dec (map b (seq 0 n)) j <= nth j seats O)%nat ->
    (forall i, In i (seq 0 n) -> In (b i) (edges G i)) ->
    total (fun i => single i (b i)) (seq 0 n) + among (seq 0 n) <= slack ->
    search n G sacks single slack = false.
  Proof.
    intros Packs S W C. apply descend_complete; rewrite (map_map _ fst); cbn [fst]; rewrite map_id;
      auto.
    - apply (fun i => below i n).
    - left. now apply below.
    - revert W C. generalize (among (seq 0 n)). intros due W. clear S Packs. revert slack.
      induction (seq 0 n) as [|i l IH]; simpl in *; intros slack C; [lia|].
      pose proof (least_le (single i) _ _ (W i (or_introl eq_refl))).
      exists (single i (b i) - least (single i) (edges G i)).
      split; [apply in_map_iff; eauto|]. split; [lia|].
      eapply affords_more; [apply IH with (slack := slack - single i (b i)); auto|]; lia.
  Qed.
End Search.
